import { expect, onTestFinished, test, vi } from 'vitest';
import { mapPaced } from '../../server/lib/pace.js';
import { times } from '../support/errors.js';

test('any number of long tasks take turns at one slice in each turn of the event loop', async () => {
  // Each piece takes a millisecond of this clock.
  let now = Math.ceil(performance.now()) + 10;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const turns = [[]];
  let timer;
  const nextTurn = () => (timer = setImmediate(() => (turns.push([]), nextTurn())));
  nextTurn();
  const run = (task) =>
    mapPaced(
      times(9, (n) => n),
      (n) => ((now += 1), turns.at(-1).push(task), n * 2),
    );
  const results = await Promise.all(['a', 'b', 'c'].map(run));
  clearImmediate(timer);
  expect(results).toEqual(times(3, () => times(9, (n) => n * 2)));
  expect(turns.map((pieces) => pieces.join('')).filter(Boolean)).toEqual(
    times(3, () => ['aaa', 'bbb', 'ccc']).flat(),
  );
});

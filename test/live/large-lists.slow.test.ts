import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { CHANGED } from '../support/live-list.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const GROUPS = 11_000;

test('more groups than a window or a subscriber holds are each told once, across a resume', async () => {
  const sheaf = await startSheaf();
  const follow = (after) => sheaf.subscribe(CHANGED, { filter: { status: ['OPEN'] }, after });
  const start = await sheaf.feedCursor();
  for (let first = 0; first < GROUPS; first += 1000)
    await sheaf.report(times(1000, (index) => bug(`bug ${first + index}`)));
  const heard = await follow(start);
  await eventually(() => expect(heard.items.length).toBe(GROUPS));
  const ids = heard.items.map(({ groupId }) => groupId);
  expect(new Set(ids).size).toBe(GROUPS);

  const resumed = await follow(heard.items[6999].cursor);
  await eventually(() => expect(resumed.items.length).toBe(GROUPS - 7000));
  expect(resumed.items.map(({ groupId }) => groupId)).toEqual(ids.slice(7000));

  await mutate(sheaf, 'resolveGroup', { id: ids[0] });
  await eventually(() =>
    expect(heard.items.slice(GROUPS)).toMatchObject([{ kind: 'LEFT', groupId: ids[0] }]),
  );
});

import { expect, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { Cascade } from '../../server/engine/grouping/cascade.js';
import { describeKey } from '../../server/engine/grouping/describe-key.js';
import { MemoryGrouper } from '../../server/engine/grouping/memory-grouper.js';
import { asGraphqlInput, CASE_FILES, casesIn } from '../support/cases.js';
import { eventOf, keyOf } from '../support/engine.js';
import { startSheaf } from '../support/server.js';

const CASES = CASE_FILES.flatMap(casesIn);
const grouper = new MemoryGrouper(new Cascade(builtInPlugins(), {}));
const groupsOf = new Map(
  CASES.map(({ id, events }) => [id, events.map((error) => grouper.add(eventOf(error)).group)]),
);

test.each(CASES)('$id: $expect', ({ id, events, expect: verdict }) => {
  expect(new Set(groupsOf.get(id)).size).toBe(verdict === 'same' ? 1 : events.length);
});

// A key that changes here parts stored errors from new ones: raise the plugin's version with it.
test.each(CASE_FILES)('the explanations of %s are unchanged', async (file) => {
  const described = casesIn(file).flatMap(({ id, events }) =>
    events.map((error, index) => [`${id} ${index + 1}`, ...describeKey(keyOf(error))].join('\n')),
  );
  await expect(`${described.join('\n\n')}\n`).toMatchFileSnapshot(
    `../fixtures/explanations/${file.replace('.jsonl', '.txt')}`,
  );
});

test('the server groups the cases as `sheaf group` does, across a restart', async () => {
  const errors = CASES.flatMap(({ events }) => events).map(asGraphqlInput);
  const half = Math.floor(errors.length / 2);
  const first = await startSheaf();
  const reports = await first.report(errors.slice(0, half));
  await first.close();
  reports.push(
    ...(await (await startSheaf({ location: first.location })).report(errors.slice(half))),
  );

  const firstPlaces = (groups) => groups.map((group) => groups.indexOf(group));
  expect(firstPlaces(reports.map(({ groupId }) => groupId))).toEqual(
    firstPlaces([...groupsOf.values()].flat()),
  );
});

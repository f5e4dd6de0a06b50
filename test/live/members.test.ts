import { expect, test } from 'vitest';
import { Members } from '../../server/features/live/lists/members.js';

const snapshotOf = (length) => ({
  ids: Uint32Array.from({ length }, (_, at) => 2 * at),
  exactFrom: 5,
});

test('a snapshot answers only for changes that came after it', () => {
  const members = new Members();
  members.reset(1, snapshotOf(10));
  const before = (id, firstCommit) => members.before(1, { id, firstCommit });
  expect([before(18, 5), before(7, 5), before(20, 6), before(18, 4)]).toEqual([
    'yes',
    'no',
    'no',
    undefined,
  ]);
});

test('the snapshots of all projects share one bound', () => {
  const members = new Members();
  const known = () => [1, 2].map((project) => members.before(project, { id: 0, firstCommit: 5 }));
  for (const project of [1, 2]) members.reset(project, snapshotOf(60_000));
  expect(known()).toEqual(['yes', undefined]);
  members.reset(1, snapshotOf(40_000));
  members.reset(2, snapshotOf(60_000));
  expect(known()).toEqual(['yes', 'yes']);
});

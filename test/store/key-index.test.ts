import { expect, onTestFinished, test } from 'vitest';
import { carryOverIfNeeded } from '../../server/groups/carry-over/carry-over.js';
import { ProjectCascades } from '../../server/projects/project-cascades.js';
import { listComparableKeys } from '../../server/store/keys/keys.js';
import { eventually } from '../support/client.js';
import { withFirstWordMatcher } from '../support/plugins.js';
import { startSheaf } from '../support/server.js';

/** More than one read of the replay takes. */
const KEYS = 300;

/** Cascades as a restart leaves them, on a project that has keys. */
async function restarted(idleMs) {
  const sheaf = await startSheaf({ plugins: withFirstWordMatcher() });
  await sheaf.report(
    Array.from({ length: KEYS }, (_, job) => ({ message: 'Disk full', fingerprint: [`${job}`] })),
  );
  const { database } = sheaf.services;
  const cascades = new ProjectCascades(
    database,
    withFirstWordMatcher(),
    {},
    carryOverIfNeeded,
    idleMs,
  );
  onTestFinished(() => cascades.close());
  const [key] = await listComparableKeys(database, 1, 0, 1);
  return { database, cascades, key, indexed: ({ index }) => index.matchers.near(key, KEYS).length };
}

test('errors of known keys do not wait for the index, which fills behind them', async () => {
  const { cascades, key, indexed } = await restarted();
  const grouping = await cascades.current(1);
  await grouping.prepare([{ keyHash: key.hash }]);
  expect(indexed(grouping)).toBeLessThan(KEYS);
  await eventually(() => expect(indexed(grouping)).toBe(KEYS));
});

test('an unknown key waits for all of the index', async () => {
  const { cascades, key, indexed } = await restarted();
  const grouping = await cascades.current(1);
  await grouping.prepare([{ keyHash: key.hash }, { keyHash: 'unknown' }]);
  expect(indexed(grouping)).toBe(KEYS);
});

test('a forgotten index stops filling, but still serves whoever holds it', async () => {
  const { database, cascades, indexed } = await restarted();
  const grouping = await cascades.current(1);
  const warming = grouping.index.warm(database);
  cascades.forget(1);
  await warming;
  expect(indexed(grouping)).toBeLessThan(KEYS);
  await grouping.index.catchUp(database);
  expect(indexed(grouping)).toBe(KEYS);
});

test('the index of a project that is not in use is dropped, and comes back whole', async () => {
  const { cascades, indexed } = await restarted(1);
  const first = await cascades.current(1);
  await eventually(async () => expect(await cascades.cached(1)).not.toBe(first));
  const second = await cascades.current(1);
  await second.prepare();
  expect(indexed(second)).toBe(KEYS);
});

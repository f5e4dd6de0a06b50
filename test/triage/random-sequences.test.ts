import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectExactCounts, expectExactTotals } from '../support/recount.js';
import { prune } from '../support/retention.js';
import { startSheaf } from '../support/server.js';
import { groupIdsOf, keyByTags, tagPlugin } from '../support/triage.js';
import { OpenBugs } from './promises.js';
import { error, KINDS, plugins, stepsOf, take } from './random-steps.js';

const COMMON_KINDS = [...KINDS, 'report', 'merge', 'status', 'status'];
/** The steps in which a person chooses a status. */
const ASKED = ['status', 'merge', 'unmerge'];
// A pruned error keeps the caller that it had, which the errors sent do not tell.
const AFTER_PRUNING = COMMON_KINDS.filter((kind) => kind !== 'delete' && kind !== 'newCallers');

async function expectUpgradeToChangeNothing(sheaf, sample) {
  // Nothing can be carried over for an error that a plugin throws on.
  const errors = sample
    .filter(({ tags }) => tags.a !== 'w')
    .map(({ message, tags, release }) => ({ message, tags, release }));
  await sheaf.configure({ maxGroupSize: 0 });
  const groupIds = groupIdsOf(await sheaf.report(errors));
  await sheaf.close();
  const upgraded = await startSheaf({ plugins: plugins(2), location: sheaf.location });
  expect(groupIdsOf(await upgraded.report(errors))).toEqual(groupIds);
}

/** Every id that a sender was ever given still leads to a group. */
async function expectIdsToResolve(sheaf, reports) {
  const ids = [...new Set(groupIdsOf(reports))];
  const { nodes } = await sheaf.query('query ($ids: [ID!]!) { nodes(ids: $ids) { id } }', { ids });
  expect(nodes).not.toContain(null);
}

const SEEDS = Array.from(
  { length: Number(process.env.SHEAF_TEST_SEEDS ?? 5) },
  (_, index) => index + 1,
);

test.each(SEEDS)(
  'after any sequence of changes every figure equals a recount, and every promise holds (seed %i)',
  async (seed) => {
    const sheaf = await startSheaf({ plugins: plugins() });
    await keyByTags(sheaf, 'a', 'b');
    const reports = await sheaf.report(fc.sample(error, { seed, numRuns: 20 }));
    const openBugs = new OpenBugs();
    let deleted = 0;
    for (const next of stepsOf(COMMON_KINDS, seed, 28)) {
      const doomed = next.kind === 'delete' ? await sheaf.groups('count') : [];
      const outcome = await take(sheaf, next);
      if (outcome && doomed.length > 0) deleted += doomed[next.picks[0] % doomed.length].count;
      if (next.kind === 'report') reports.push(...outcome);
      if (outcome) await expectExactCounts(sheaf, reports.length - deleted);
      const hiding = await openBugs.hiding(sheaf);
      expect(ASKED.includes(next.kind) ? [] : hiding).toEqual([]);
    }
    if (deleted === 0) await expectIdsToResolve(sheaf, reports);
    await expectUpgradeToChangeNothing(sheaf, fc.sample(error, { seed, numRuns: 20 }));
  },
);

test.each(SEEDS.slice(0, Math.ceil(SEEDS.length / 5)))(
  'pruning between such changes loses no count and no group (seed %i)',
  async (seed) => {
    const sheaf = await startSheaf({ plugins: plugins() });
    await keyByTags(sheaf, 'a');
    const sent = fc.sample(error, { seed, numRuns: 80 });
    const reports = await sheaf.report(sent);
    for (const next of stepsOf(AFTER_PRUNING, seed, 16)) {
      const before = await sheaf.groups('id count');
      await prune(sheaf, { keepPerGroup: 1 + (next.picks[0] % 8) });
      expect(await sheaf.groups('id count')).toEqual(before);
      await take(sheaf, next);
      if (next.kind === 'report') sent.push(...next.errors);
      await expectExactTotals(sheaf, sent);
    }
    await expectIdsToResolve(sheaf, reports);
    await expectUpgradeToChangeNothing(sheaf, fc.sample(error, { seed, numRuns: 20 }));
  },
);

const PROBES = ['w', 'x', 'y'].flatMap((a) =>
  ['p', 'q'].flatMap((b) => ['m', 'n'].map((message) => ({ message, tags: { a, b } }))),
);

test.each(SEEDS)(
  'where nobody merges, each group gets the errors of one key, under its title (seed %i)',
  async (seed) => {
    const sheaf = await startSheaf({ plugins: [tagPlugin()] });
    await sheaf.report(fc.sample(error, { seed, numRuns: 20 }));
    for (const next of stepsOf(
      ['plugin', 'plugin', 'plugin', 'regroup', 'status', 'report'],
      seed,
      10,
    )) {
      await take(sheaf, next);
      const probes = fc.sample(fc.constantFrom(...PROBES), { seed: next.picks[0], numRuns: 4 });
      for (const [at, id] of groupIdsOf(await sheaf.report(probes)).entries()) {
        const { explainGrouping } = await sheaf.query(
          'query ($error: ErrorInput!) { explainGrouping(project: "default", error: $error) { title } }',
          { error: probes[at] },
        );
        expect((await sheaf.group(id, 'title')).title).toBe(explainGrouping.title);
      }
    }
  },
);

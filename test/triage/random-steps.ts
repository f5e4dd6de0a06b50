import fc from 'fast-check';
import { expect } from 'vitest';
import { firstWordMatcher } from '../support/plugins.js';
import { moduleOf } from '../support/registered.js';
import { createRule, importRules, pattern } from '../support/rules.js';
import {
  callerByTag,
  callerPlugin,
  finishJobs,
  keyByTags,
  mutate,
  mutation,
  regroup,
  tagPlugin,
} from '../support/triage.js';
import {
  expectAsPreviewed,
  expectRegroupingToChangeNothing,
  expectUndoToRestore,
  REGROUPING,
} from './promises.js';

export const error = fc.record({
  message: fc.constantFrom('m', 'm', 'm', 'n'),
  tags: fc.record(
    {
      a: fc.constantFrom('w', 'x', 'y', 'z'),
      b: fc.constantFrom('p', 'q', 'r'),
      from: fc.constantFrom('f', 'g', 'h'),
    },
    { requiredKeys: ['a', 'b'] },
  ),
  userId: fc.constantFrom('u1', 'u2', 'u3', 'u4', null),
  release: fc.constantFrom('1', '2', null),
  level: fc.constantFrom('info', 'error', 'error', 'fatal'),
  timestamp: fc.nat(30).map((hours) => Date.now() - hours * 3_600_000),
});

export const stepsOf = (kinds, seed, numRuns) =>
  fc.sample(
    fc.record({
      kind: fc.constantFrom(...kinds),
      errors: fc.array(error, { minLength: 4, maxLength: 12 }),
      picks: fc.tuple(fc.nat(99), fc.nat(99)),
    }),
    { seed, numRuns, unbiased: true },
  );

/** Keys with the same first tag are matched. */
export function plugins(version) {
  const plugin = tagPlugin(version);
  function key(event, context) {
    const verdict = plugin.key(event, context);
    return {
      ...verdict,
      features: { type: '', template: verdict.parts.slice(1).join(' '), frames: [], causes: [] },
    };
  }
  return [{ ...plugin, key }, callerPlugin, firstWordMatcher()];
}

const project = 'default';
const pick = (items, number) => items[number % items.length];

/** Gives what it returns, or false: a random step may well be one that the server must refuse. */
async function attempt(sheaf, name, args, fields) {
  const { data, errors = [] } = await sheaf.send(mutation(name, args, fields));
  expect(
    errors.filter(({ extensions }) => !['BAD_INPUT', 'CONFLICT'].includes(extensions.code)),
  ).toEqual([]);
  await finishJobs(sheaf);
  return errors.length === 0 && data[name];
}

const split = (sheaf, id, by) => attempt(sheaf, 'splitGroup', { id, ...by }, '{ job { id } }');

async function regroupAsPreviewed(sheaf) {
  const { previewRegroup } = await sheaf.query(
    `{ previewRegroup(project: "default") ${REGROUPING} }`,
  );
  await expectAsPreviewed(sheaf, previewRegroup, () => regroup(sheaf));
  return previewRegroup;
}

async function regroupWithCallersFrom(sheaf, tag) {
  await callerByTag(sheaf, tag);
  if ((await regroupAsPreviewed(sheaf)).skipped) return true;
  const groups = await sheaf.groups(
    'occurrences(first: 200) { nodes { caller tags } }',
    'first: 60',
  );
  const stored = groups.flatMap(({ occurrences }) => occurrences.nodes);
  expect(stored.map(({ caller }) => caller)).toEqual(stored.map(({ tags }) => tags[tag] ?? null));
  return true;
}

/** Each version keys by other tags, and the last throws on some errors. */
const VERSIONS = [
  '[tags.b]',
  '[tags.a]',
  '[tags.a, tags.b]',
  "[tags.a === 'w' ? tags.no.such : tags.from ?? '-']",
].map((parts, at) =>
  moduleOf(
    `({ tags }) => ({ parts: ['mine', ...${parts}], title: ['mine', ...${parts}].join(' ') })`,
    at + 1,
  ),
);

/** A change of the registered plugin: as `previewGrouping` takes it, and as the mutation that makes it. */
async function pluginChange(sheaf, number) {
  const { plugins: all } = (
    await sheaf.query('{ project(slug: "default") { plugins { name enabled } } }')
  ).project;
  const mine = all.find(({ name }) => name === 'mine');
  const source = `source: ${JSON.stringify(pick(VERSIONS, number))}`;
  if (mine && number % 7 === 0) return ['remove: "mine"', 'removePlugin', 'name: "mine"'];
  if (!mine || (mine.enabled && number % 7 > 1)) return [source, 'registerPlugin', source];
  const settings = `{ plugins: [{ name: "mine", enabled: ${!mine.enabled} }] }`;
  return [`settings: ${settings}`, 'configureGrouping', `input: ${settings}`];
}

const STEPS = {
  report: (sheaf, { errors }) => sheaf.report(errors),
  limit: (sheaf, { second }) => sheaf.configure({ maxGroupSize: pick([0, 8], second) }),
  newCallers: (sheaf, { second }) =>
    regroupWithCallersFrom(sheaf, pick(['b', 'from', 'none'], second)),
  status: (sheaf, { id, second }) =>
    attempt(sheaf, pick(['resolveGroup', 'muteGroup', 'archiveGroup', 'reopenGroup'], second), {
      id,
    }),
  merge: (sheaf, { id, other }) => attempt(sheaf, 'mergeGroups', { ids: [id, other.id] }),
  cluster: (sheaf, { id, other }) => attempt(sheaf, 'acceptCluster', { ids: [id, other.id] }),
  unmerge: (sheaf, { id }) => attempt(sheaf, 'unmergeGroup', { id }),
  splitKeys: (sheaf, { id, keys, second }) =>
    split(sheaf, id, { keys: [pick(keys.nodes, second).id] }),
  splitCaller: (sheaf, { id }) => split(sheaf, id, { field: 'sheaf.caller' }),
  undoSplit: (sheaf, { id }) => attempt(sheaf, 'undoSplit', { id }),
  delete: (sheaf, { id, isAlone }) => !isAlone && attempt(sheaf, 'deleteGroup', { id }, ''),

  async splitField(sheaf, { id, second }) {
    const again = () => split(sheaf, id, { field: pick(['b', 'release'], second) });
    if (!(await again())) return false;
    await expectUndoToRestore(sheaf, again, () => undefined);
    return true;
  },

  async mergeAndUndo(sheaf, { id, other }) {
    if (id === other.id) return false;
    await expectUndoToRestore(
      sheaf,
      () => mutate(sheaf, 'mergeGroups', { ids: [id, other.id] }),
      () => mutate(sheaf, 'unmergeGroup', { id, groups: [other.id], keepApart: false }),
    );
    return true;
  },

  async splitAndUndo(sheaf, { id, splitBy, second }) {
    // `undoSplit` ends all of a group's splits.
    if (splitBy.length > 0) return false;
    await expectUndoToRestore(
      sheaf,
      () => split(sheaf, id, { field: pick(['from', 'userId'], second) }),
      (isSplit) => isSplit && attempt(sheaf, 'undoSplit', { id }),
    );
    return true;
  },

  async regroup(sheaf, { second }) {
    await keyByTags(sheaf, ...pick([['a'], ['b'], ['a', 'b'], ['b', 'a']], second));
    await regroupAsPreviewed(sheaf);
    await expectRegroupingToChangeNothing(sheaf);
    return true;
  },

  async rule(sheaf, { id, second }) {
    const isCleared = second % 3 === 0;
    const draft = pattern(pick(['n', 'm'], second), {
      name: 'By rule',
      groupId: second % 3 === 1 && second < 50 ? id : null,
    });
    const { previewRules } = await sheaf.query(
      `query ($drafts: [RuleInput!], $all: Boolean) {
        previewRules(project: "default", drafts: $drafts, replaceAll: $all) { regrouping ${REGROUPING} } }`,
      { drafts: isCleared ? [] : [draft], all: isCleared },
    );
    await expectAsPreviewed(sheaf, previewRules.regrouping, async () => {
      if (!isCleared) return createRule(sheaf, draft, { regroup: true });
      await importRules(sheaf, '', { replaceAll: true });
      return mutate(sheaf, 'regroup', { project });
    });
    return true;
  },

  async plugin(sheaf, { first, second }) {
    const [tried, name, args] = await pluginChange(sheaf, first);
    const history = pick(['CARRY_OVER', 'LEAVE', 'REGROUP'], second);
    const { previewGrouping } = await sheaf.query(
      `{ previewGrouping(project: "default", ${tried}) { regrouping ${REGROUPING} } }`,
    );
    await expectAsPreviewed(
      sheaf,
      history === 'REGROUP' ? previewGrouping.regrouping : { merges: [], splits: [] },
      () =>
        sheaf.query(
          `mutation { ${name}(project: "default", ${args}, history: ${history}) { __typename } }`,
        ),
    );
    return true;
  },
};

export const KINDS = Object.keys(STEPS);

/** Gives whether the server did it. */
export async function take(sheaf, { kind, errors, picks: [first, second] }) {
  const groups = await sheaf.groups('id splitBy keys { nodes { id } }');
  const [group, other] = [pick(groups, first), pick(groups, second)];
  return STEPS[kind](sheaf, {
    ...group,
    other,
    errors,
    first,
    second,
    isAlone: groups.length === 1,
  });
}

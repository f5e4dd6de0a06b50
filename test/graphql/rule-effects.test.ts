import { expect, test } from 'vitest';
import { expectExactCounts } from '../support/recount.js';
import {
  createRule,
  importRules,
  messages,
  pattern,
  rulesOf,
  UPDATE_RULE,
} from '../support/rules.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { countsByTitle, finishJobs, groupIdsOf, mutate, regroup } from '../support/triage.js';

const newProject = shareSheaf();

const droppedIn = async (sheaf) =>
  (await sheaf.query('{ projects { dropped { reason count rule { name } } } }')).projects[0]
    .dropped;

async function preview(sheaf, variables) {
  const text = `query ($project: String!, $text: String, $drafts: [RuleInput!], $replace: ID, $replaceAll: Boolean) {
    previewRules(project: $project, text: $text, drafts: $drafts, replace: $replace, replaceAll: $replaceAll) {
      rules { matches { count groupCount examples(first: 1) { title captures occurrence { message } } } }
      dropped { count } regrouping { mergeCount splitCount merges { portions { futureTitle } } } } }`;
  return (await sheaf.query(text, variables)).previewRules;
}

test('dropped errors are counted and not stored, and regrouping deletes none', async () => {
  const sheaf = await startSheaf();
  await sheaf.report(messages('Noise before'));
  await importRules(sheaf, '/ads/${id}');
  await createRule(sheaf, pattern('Noise${}', { drop: true }), { regroup: true });
  await finishJobs(sheaf);
  const { reportErrors } = await sheaf.query(`mutation { reportErrors(project: "default", errors: [
    { message: "Noise", url: "/ads/1", id: "a" }, { message: "Signal" }, { message: "Noise", id: "a" }, { message: "Noise again" }
  ]) { isDropped occurrenceId groupId } }`);
  const gone = { isDropped: true, occurrenceId: null, groupId: null };
  expect(reportErrors).toEqual([gone, expect.objectContaining({ isDropped: false }), gone, gone]);
  expect(await countsByTitle(sheaf)).toEqual({ 'Noise before': 1, Signal: 1 });
  expect(await droppedIn(sheaf)).toEqual([
    { reason: 'RULE', count: 2, rule: { name: 'Noise${}' } },
  ]);
  expect(
    await sheaf.query(
      '{ explainGrouping(project: "default", error: { message: "Noise before" }) { isDropped group { id } } }',
    ),
  ).toEqual({ explainGrouping: { isDropped: true, group: null } });
  await importRules(sheaf, '', { replaceAll: true });
  expect(await droppedIn(sheaf)).toEqual([{ reason: 'RULE', count: 2, rule: null }]);
});

test('drops counted outside a transaction are written by the time the server stops', async () => {
  const sheaf = await startSheaf();
  sheaf.services.intake.drops.count(1, 'RATE_LIMITED', 40);
  sheaf.services.intake.drops.count(1, 'RATE_LIMITED');
  await sheaf.close();
  expect(await droppedIn(await startSheaf({ location: sheaf.location }))).toEqual([
    { reason: 'RATE_LIMITED', count: 41, rule: null },
  ]);
});

test('a rule sends errors to its group through a merge, and starts one once that is deleted', async () => {
  const sheaf = await newProject();
  const [big, , small] = groupIdsOf(
    await sheaf.report(messages('Disk full', 'Disk full', 'Quota spent')),
  );
  await createRule(sheaf, pattern('No space on ${volume}', { groupId: small }));
  const { id } = await mutate(sheaf, 'mergeGroups', { ids: [big, small] });
  const { explainGrouping } = await sheaf.query(
    `{ explainGrouping(project: "${sheaf.slug}", error: { message: "No space on a" }) { group { id } } }`,
  );
  expect(explainGrouping.group.id).toBe(id);
  expect(await sheaf.report(messages('No space on a'))).toMatchObject([
    { groupId: id, isNewGroup: false },
  ]);
  await regroup(sheaf);
  expect(await countsByTitle(sheaf)).toEqual({ 'Disk full': 4 });
  await mutate(sheaf, 'deleteGroup', { id }, '');
  expect(await sheaf.report(messages('No space on b'))).toMatchObject([{ isNewGroup: true }]);
  expect(await rulesOf(sheaf, 'group { id }')).toEqual([{ group: null }]);
});

test('previews and regrouping honour a target, which keeps its title, and disabling undoes it', async () => {
  const sheaf = await newProject();
  const [groupId] = groupIdsOf(
    await sheaf.report(messages('Disk full', 'No space left', 'No space left', 'No space at all')),
  );
  const before = await sheaf.groups('id title count');
  const draft = pattern('No space ${how}', { groupId });
  expect((await preview(sheaf, { drafts: [draft] })).regrouping).toEqual({
    mergeCount: 1,
    splitCount: 0,
    merges: [{ portions: Array(3).fill({ futureTitle: 'Disk full' }) }],
  });
  const id = await createRule(sheaf, draft, { regroup: true });
  await finishJobs(sheaf);
  expect(await sheaf.groups('id title count')).toEqual([
    { id: groupId, title: 'Disk full', count: 4 },
  ]);
  await expectExactCounts(sheaf, 4);
  await sheaf.query(UPDATE_RULE, { id, input: { enabled: false }, regroup: true });
  await finishJobs(sheaf);
  expect(await sheaf.groups('id title count')).toEqual(before);
});

test('grouped URLs and captures are kept, filtered by, and rewritten with exact tallies', async () => {
  const sheaf = await startSheaf();
  const at = (url) => ({ message: 'Lost keys', url });
  const [old] = await sheaf.report([at('/users/1'), at('/cart')]);
  await importRules(sheaf, '/users/${user}');
  const [fresh] = await sheaf.report([at('/users/2')]);
  const marks = ({ occurrenceId }) => sheaf.occurrence(occurrenceId, 'groupedUrl captures');
  async function expectTallies(values) {
    const fields = 'facets(names: ["groupedUrl"]) { values { value count } }';
    const facets = values.length > 0 ? [{ values }] : [];
    expect(await sheaf.groups(fields)).toEqual([{ facets }]);
    expect((await sheaf.query(`{ projects { ${fields} } }`)).projects).toEqual([{ facets }]);
  }
  expect(await marks(fresh)).toEqual({ groupedUrl: '/users/${user}', captures: { user: '2' } });
  await expectTallies([{ value: '/users/${user}', count: 1 }]);

  await importRules(sheaf, '/users/${id}\nLost ${what}', { replaceAll: true });
  await regroup(sheaf);
  expect(await marks(old)).toEqual({
    groupedUrl: '/users/${id}',
    captures: { id: '1', what: 'keys' },
  });
  await expectTallies([{ value: '/users/${id}', count: 2 }]);
  const filter = 'filter: { groupedUrl: "/users/${id}" }';
  expect(await sheaf.groups(`occurrences(${filter}) { totalCount }`, filter)).toEqual([
    { occurrences: { totalCount: 2 } },
  ]);

  await importRules(sheaf, '', { replaceAll: true });
  await regroup(sheaf);
  expect(await marks(old)).toEqual({ groupedUrl: null, captures: {} });
  expect(await sheaf.groups('id', filter)).toEqual([]);
  await expectTallies([]);
});

test('frames are shown as the rules shape them', async () => {
  const sheaf = await newProject();
  const [{ occurrenceId }] = await sheaf.report([
    { message: 'x', frames: [{ function: 'wrap', inApp: true }] },
  ]);
  await importRules(sheaf, 'stack.function:wrap -app');
  const shaped = { frames: [{ inApp: false }] };
  expect(await sheaf.occurrence(occurrenceId, 'frames { inApp }')).toEqual(shaped);
  expect(
    await sheaf.query(
      `{ explainGrouping(project: "${sheaf.slug}", error: { frames: [{ function: "wrap", inApp: true }] }) { frames { inApp } } }`,
    ),
  ).toEqual({ explainGrouping: shaped });
});

test('a preview adds to the saved rules, replaces one or replaces all, and saves nothing', async () => {
  const sheaf = await newProject();
  const replace = await createRule(sheaf, pattern('Lost ${what}'));
  await sheaf.report(messages('Lost keys', 'Lost hope', 'Found gold', 'Found nothing'));
  expect(await preview(sheaf, { text: 'Found ${what}\nLost keys${}' })).toMatchObject({
    rules: [
      {
        matches: {
          count: 2,
          groupCount: 2,
          examples: [
            {
              title: 'Found ${what}',
              captures: { what: 'gold' },
              occurrence: { message: 'Found gold' },
            },
          ],
        },
      },
      { matches: { count: 0 } },
    ],
    regrouping: { mergeCount: 1, splitCount: 0 },
  });
  expect(
    await preview(sheaf, { replace, drafts: [pattern('Lost keys', { drop: true })] }),
  ).toMatchObject({ dropped: { count: 1 }, regrouping: { splitCount: 1 } });
  expect(
    (await preview(sheaf, { replaceAll: true, text: 'Found ${what}' })).regrouping,
  ).toMatchObject({ mergeCount: 1, splitCount: 1 });
  expect(await rulesOf(sheaf, 'hitCount')).toEqual([{ hitCount: 2 }]);
  expect(await sheaf.groups()).toHaveLength(3);
});

test("a new rule with a saved one's pattern previews as what saving it does", async () => {
  const sheaf = await newProject();
  await createRule(sheaf, pattern('Noise ${n}'));
  await sheaf.report(messages('Noise one', 'Noise two'));
  const twin = pattern('Noise ${n}', { drop: true });
  expect((await preview(sheaf, { drafts: [twin] })).dropped).toEqual({ count: 0 });
  await createRule(sheaf, twin);
  await sheaf.report(messages('Noise one'));
  expect(await sheaf.groups('count')).toEqual([{ count: 3 }]);
});

test('a corrected title is applied, with no regrouping', async () => {
  const sheaf = await newProject();
  const titled = (title) => `message:"Disk*" -> disk title="${title}"`;
  const [{ id }] = (await importRules(sheaf, titled('Dsik trouble'))).rules;
  await sheaf.report(messages('Disk full'));
  await sheaf.query(UPDATE_RULE, { id, input: { source: titled('Disk trouble') } });
  expect(await sheaf.groups('title', 'filter: { text: "disk trouble" }')).toEqual([
    { title: 'Disk trouble' },
  ]);
});

test('an imported rule that is named by its text follows an edit, and an import names what it deletes', async () => {
  const sheaf = await newProject();
  const [{ id, name }] = (await importRules(sheaf, 'message:"a" -> a')).rules;
  await sheaf.query(UPDATE_RULE, { id, input: { name, source: 'message:"b" -> b' } });
  const { importRules: change } = await sheaf.query(
    'mutation ($project: String!) { importRules(project: $project, text: "", replaceAll: true) { deleted { name } } }',
  );
  expect(change.deleted).toEqual([{ name: 'message:"b" -> b' }]);
});

test('a rule that sends an open bug to a muted group reopens it, once', async () => {
  const sheaf = await newProject();
  await importRules(sheaf, 'message:"Old*" -> noise');
  const [id] = groupIdsOf(await sheaf.report(messages('Old thing', 'Live bug')));
  await mutate(sheaf, 'muteGroup', { id });
  await importRules(sheaf, 'message:"Live*" -> noise');
  expect(await sheaf.group(id, 'status')).toEqual({ status: 'OPEN' });
  await mutate(sheaf, 'muteGroup', { id });
  await importRules(sheaf, 'message:"Other*" -> other');
  expect(await sheaf.group(id, 'status')).toEqual({ status: 'MUTED' });
});

test("a corrected title reaches a split's branches", async () => {
  const sheaf = await newProject();
  await importRules(sheaf, 'message:"*" -> seats title="Saets"');
  const errors = ['a', 'a', 'b'].map((row) => ({ message: 'taken', tags: { row } }));
  const [id] = groupIdsOf(await sheaf.report(errors));
  await mutate(sheaf, 'splitGroup', { id, field: 'row' }, '{ job { id } }');
  await finishJobs(sheaf);
  await importRules(sheaf, 'message:"*" -> seats title="Seats"', { replaceAll: true });
  expect(await countsByTitle(sheaf)).toEqual({ Seats: 2, 'Seats [row: b]': 1 });
});

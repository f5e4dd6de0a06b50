import { expect, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { CHANGED } from '../support/live-list.js';
import { asPerson, setRole, trustingProxy } from '../support/people.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import {
  finishJobs,
  groupIdsOf,
  keyByTags,
  mutate,
  mutation,
  regroup,
  tagPlugin,
} from '../support/triage.js';
import { BY_TENANT, moduleOf, register } from '../support/registered.js';

const newProject = shareSheaf(await trustingProxy());
const ISSUE = 'https://tracker.example/issues/7';

const withTeam = async (...errors) => teamIn(await newProject(), ...errors);

async function teamIn(sheaf, ...errors) {
  const ann = await asPerson(sheaf, 'ann@example.com');
  const bo = await asPerson(sheaf, 'bo');
  const reports = await sheaf.report(
    errors.map((one) => (typeof one === 'string' ? bug(one) : one)),
  );
  return { sheaf, ann, bo, ids: groupIdsOf(reports) };
}

const take = (person, id) => mutate(person, 'assignGroup', { id, to: 'me' });

async function own(person, id, url = ISSUE) {
  await take(person, id);
  await mutate(person, 'linkIssue', { id, url });
}

async function ownershipOf(sheaf, id) {
  const { assignee, issueUrl } = await sheaf.group(id, 'assignee { login } issueUrl');
  return [assignee?.login ?? null, issueUrl];
}

const ownershipOfAll = async (sheaf) =>
  Promise.all((await sheaf.groups('id')).map(({ id }) => ownershipOf(sheaf, id)));

const logOf = async (sheaf, id) =>
  (await sheaf.group(id, 'activity { nodes { kind reason } }')).activity.nodes.map(
    ({ kind, reason }) => `${kind}: ${reason}`,
  );

const titles = async (client, filter) =>
  (await client.groups('title', `filter: { ${filter} }`)).map(({ title }) => title).sort();

test('groups are assigned and unassigned, one or many, and each change is logged', async () => {
  const { sheaf, ann, bo, ids } = await withTeam('a', 'b', 'c');
  await take(ann, ids[0]);
  expect(
    await mutate(
      sheaf,
      'assignGroups',
      { ids: ids.slice(0, 2), to: bo.personId },
      '{ assignee { name } }',
    ),
  ).toEqual(times(2, () => ({ assignee: { name: 'bo' } })));
  await mutate(ann, 'unassignGroups', { ids: [ids[0], ids[2]] });

  expect(await logOf(sheaf, ids[0])).toEqual([
    'UNASSIGNED: Unassigned it.',
    'ASSIGNED: Assigned it to bo.',
    'ASSIGNED: Assigned it to ann@example.com.',
  ]);
  expect(await logOf(sheaf, ids[2])).toEqual([]);
  expect(await titles(sheaf, 'assignee: "anybody"')).toEqual(['b']);
  expect(await mutate(bo, 'unassignGroup', { id: ids[1] }, '{ assignee { id } }')).toEqual({
    assignee: null,
  });
});

test('an assignee must be a person with a role in the project', async () => {
  const {
    sheaf,
    ids: [id],
  } = await withTeam('a');
  const stranger = await setRole(await newProject(), 'stranger', 'ADMIN');
  for (const [to, problem] of [
    [stranger, 'no such person has a role in this project'],
    [btoa('Person:99999'), 'no such person has a role in this project'],
    [id, 'not the id of a person'],
    ['me', 'and not a token'],
  ]) {
    expect(await sheaf.refusal(mutation('assignGroup', { id, to }))).toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringContaining(problem),
    });
  }
  await mutate(sheaf, 'assignGroup', { id, to: await setRole(sheaf, 'everywhere', 'READ', null) });
});

test('a filter and a search find groups by their assignee', async () => {
  const { sheaf, ann, bo, ids } = await withTeam('apple', 'birch', 'cedar');
  await take(ann, ids[0]);
  await take(bo, ids[1]);
  for (const [filter, expected] of [
    ['assignee: "me"', ['apple']],
    [`assignee: "${bo.personId}"`, ['birch']],
    ['assignee: "nobody"', ['cedar']],
    ['assignee: "anybody", together: true', ['apple', 'birch']],
    ['search: "assigned:me"', ['apple']],
    ['search: "assigned:me birch"', []],
    ['search: "assigned:Ann@Example.com"', ['apple']],
    ['search: "assigned:who@example.com"', []],
    ['search: "assigned:none"', ['cedar']],
    ['search: "is:assigned"', ['apple', 'birch']],
    ['search: "is:unassigned", status: [RESOLVED]', []],
    ['search: "is:unassigned is:unresolved"', ['cedar']],
  ])
    expect(await titles(ann, filter), filter).toEqual(expected);
  expect(await bo.groups('title', 'sort: MATCHES, filter: { assignee: "me" }')).toEqual([
    { title: 'birch' },
  ]);
  expect(
    await bo.query(`{ groupCounts(project: "${bo.slug}", filter: { assignee: "me" }) { total } }`),
  ).toEqual({ groupCounts: { total: 1 } });

  for (const [client, field, filter] of [
    [sheaf, 'groups', 'assignee: "me"'],
    [sheaf, 'groups', 'search: "assigned:me"'],
    [ann, 'occurrences', 'search: "assigned:me"'],
  ]) {
    const text = `{ ${field}(project: "${sheaf.slug}", filter: { ${filter} }) { totalCount } }`;
    expect((await client.refusal(text)).code).toBe('BAD_INPUT');
  }
});

test.for([{ assignee: 'me' }, { search: 'assigned:me' }])(
  'two people who follow %o each hear of their own groups',
  async (filter) => {
    const { sheaf, ann, bo, ids } = await withTeam('a', 'b');
    const UPDATED = `subscription ($project: String!, $filter: GroupFilter) {
      groupUpdated(project: $project, filter: $filter) { title } }`;
    const lists = [
      await ann.subscribe(CHANGED, { filter }),
      await bo.subscribe(CHANGED, { filter }),
    ];
    const updates = [
      await ann.subscribe(UPDATED, { filter }),
      await bo.subscribe(UPDATED, { filter }),
    ];
    const told = () =>
      lists.map(({ items }) => items.map(({ kind, group }) => `${kind} ${group.title}`));

    await take(ann, ids[0]);
    await take(bo, ids[1]);
    await eventually(() => expect(told()).toEqual([['ENTERED a'], ['ENTERED b']]));
    await eventually(() =>
      expect(updates.map(({ items }) => items)).toEqual([[{ title: 'a' }], [{ title: 'b' }]]),
    );
    await mutate(sheaf, 'assignGroup', { id: ids[0], to: bo.personId });
    await eventually(() =>
      expect(told()).toEqual([
        ['ENTERED a', 'LEFT a'],
        ['ENTERED b', 'ENTERED a'],
      ]),
    );
  },
);

test('a list that resumes hears of what was assigned and taken away meanwhile', async () => {
  const { sheaf, ann, bo, ids } = await withTeam('a', 'b');
  await take(ann, ids[0]);
  const after = await sheaf.feedCursor();
  await take(bo, ids[0]);
  await take(ann, ids[1]);
  const { items } = await ann.subscribe(CHANGED, { filter: { assignee: 'me' }, after });
  await eventually(() =>
    expect(items.map(({ kind, group }) => `${kind} ${group.title}`)).toEqual([
      'LEFT a',
      'ENTERED b',
    ]),
  );
});

test('a link is an http or https URL of bounded length, and can be removed', async () => {
  const {
    sheaf,
    ids: [id],
  } = await withTeam('a');
  for (const url of [
    'javascript:alert(1)',
    ' JaVa\tScript://https://x/%0aalert(1)',
    'data:text/html,x',
    '//tracker.example/7',
    'https://',
    '',
    'https://me:secret@tracker.example/7',
    `${ISSUE}/${'x'.repeat(2000)}`,
    `${ISSUE}/${'é'.repeat(1000)}`,
  ])
    expect((await sheaf.refusal(mutation('linkIssue', { id, url }))).code, url).toBe('BAD_INPUT');

  expect(
    await mutate(sheaf, 'linkIssue', { id, url: ' HTTPS://Tracker.example/a b ' }, '{ issueUrl }'),
  ).toEqual({ issueUrl: 'https://tracker.example/a%20b' });
  expect(await mutate(sheaf, 'unlinkIssue', { id }, '{ issueUrl }')).toEqual({ issueUrl: null });
  expect(await logOf(sheaf, id)).toEqual([
    'UNLINKED: Removed its link to an issue.',
    'LINKED: Linked it to https://tracker.example/a%20b',
  ]);
});

test("a link, like a note, outlasts scrubbing and the deletion of one user's errors", async () => {
  const {
    sheaf,
    ann,
    ids: [id],
  } = await withTeam(bug('a', { userId: 'u7' }), bug('a', { userId: 'u8' }));
  const url = `${ISSUE}?user=u7&token=abcdef123456`;
  await own(ann, id, url);
  await mutate(sheaf, 'deleteUserData', { project: sheaf.slug, userId: 'u7' });
  await mutate(sheaf, 'scrubStoredErrors', { project: sheaf.slug });
  await finishJobs(sheaf);
  expect(await ownershipOf(sheaf, id)).toEqual(['ann@example.com', url]);
});

test('a merge keeps an assignee and a link, and an unmerge gives each group its own back', async () => {
  const { sheaf, ann, bo, ids } = await withTeam('a', 'b', 'c');
  const [a, b, c] = ids;
  await mutate(sheaf, 'linkIssue', { id: a, url: `${ISSUE}a` });
  await own(ann, b);
  await take(bo, c);
  await mutate(sheaf, 'mergeGroups', { ids });
  expect(await ownershipOf(sheaf, a)).toEqual(['ann@example.com', `${ISSUE}a`]);
  expect(await titles(ann, 'assignee: "me"')).toEqual(['a']);

  await mutate(sheaf, 'unmergeGroup', { id: a, groups: [b] });
  expect(await ownershipOf(sheaf, a)).toEqual(['bo', `${ISSUE}a`]);
  await mutate(sheaf, 'unmergeGroup', { id: a });
  expect(await Promise.all(ids.map((id) => ownershipOf(sheaf, id)))).toEqual([
    [null, `${ISSUE}a`],
    ['ann@example.com', ISSUE],
    ['bo', null],
  ]);
});

test('what was adopted through another group goes with its owner, and what was chosen stays', async () => {
  const {
    sheaf,
    ann,
    ids: [a, b, c],
  } = await withTeam('a', 'b', 'c');
  await own(ann, c);
  await mutate(sheaf, 'mergeGroups', { ids: [b, c] });
  await mutate(sheaf, 'mergeGroups', { ids: [a, b] });
  await take(ann, a);

  await mutate(sheaf, 'unmergeGroup', { id: a, groups: [c] });
  expect(await ownershipOf(sheaf, a)).toEqual(['ann@example.com', null]);
  await mutate(sheaf, 'unmergeGroup', { id: a });
  expect(await ownershipOf(sheaf, b)).toEqual([null, null]);
});

const BOTH = times(2, () => ['ann@example.com', ISSUE]);

test('a group that is split off by its keys starts with the assignee and link', async () => {
  const { sheaf, ann, ids } = await withTeam('a', 'b');
  await mutate(sheaf, 'mergeGroups', { ids });
  await own(ann, ids[0]);
  const { keys } = await sheaf.group(ids[0], 'keys { nodes { id } }');
  await mutate(sheaf, 'splitGroup', { id: ids[0], keys: [keys.nodes[0].id] }, '{ __typename }');
  expect(await ownershipOfAll(sheaf)).toEqual(BOTH);
});

test('so does a branch, and undoing the split keeps an assignee that only the branch has', async () => {
  const {
    sheaf,
    ann,
    ids: [id],
  } = await withTeam(...['eu', 'eu', 'us'].map((region) => bug('a', { tags: { region } })));
  await own(ann, id);
  await mutate(sheaf, 'splitGroup', { id, field: 'region' }, '{ __typename }');
  await finishJobs(sheaf);
  expect(await ownershipOfAll(sheaf)).toEqual(BOTH);
  await mutate(sheaf, 'unassignGroup', { id });
  await mutate(sheaf, 'undoSplit', { id });
  expect(await ownershipOfAll(sheaf)).toEqual([BOTH[0]]);
});

test.for(['muteGroup', 'resolveGroup'])(
  'so does the group that continues a full one, after %s',
  async (verb) => {
    const {
      sheaf,
      ann,
      ids: [id],
    } = await withTeam('a');
    await sheaf.configure({ maxGroupSize: 1 });
    await own(ann, id);
    await mutate(sheaf, verb, { id });
    await sheaf.report([bug('a')]);
    expect(await ownershipOfAll(sheaf)).toEqual(BOTH);
  },
);

test('regrouping keeps them through its splits and merges, and gives them back when undone', async () => {
  const tagged = (a, b) => bug('x', { tags: { a, b } });
  const { sheaf, ann, ids } = await teamIn(
    await startSheaf({ ...(await trustingProxy()), plugins: [tagPlugin(), ...builtInPlugins()] }),
    tagged('1', 'p'),
    tagged('1', 'p'),
    tagged('2', 'p'),
    tagged('2', 'q'),
  );
  await own(ann, ids[2]);
  await keyByTags(sheaf, 'a', 'b');
  await regroup(sheaf);
  expect((await ownershipOfAll(sheaf)).filter(([login]) => login)).toEqual(BOTH);

  await keyByTags(sheaf, 'b');
  await regroup(sheaf);
  expect(await ownershipOfAll(sheaf)).toEqual(BOTH);
  await keyByTags(sheaf, 'a', 'b');
  await regroup(sheaf);
  expect(await ownershipOf(sheaf, ids[0])).toEqual([null, null]);
  expect((await ownershipOfAll(sheaf)).filter(([login]) => login)).toEqual(BOTH);
});

test("a plugin's new version carries them over", async () => {
  const { sheaf, ann } = await withTeam('other');
  const error = { message: 'Quota reached', tags: { tenant: 'acme' } };
  await register(sheaf, moduleOf(BY_TENANT, 1));
  await own(ann, groupIdsOf(await sheaf.report([error]))[0]);
  await register(sheaf, moduleOf(BY_TENANT.replace('parts: [', "parts: ['v2', "), 2));
  const [id] = groupIdsOf(await sheaf.report([error]));
  expect((await sheaf.group(id, 'keys { totalCount }')).keys.totalCount).toBe(2);
  expect(await ownershipOf(sheaf, id)).toEqual(BOTH[0]);
});

test('removing a person unassigns their groups in every project, also those that are merged away', async () => {
  const [one, other] = [await withTeam('a', 'b'), await withTeam('c')];
  const leaver = await asPerson(one.sheaf, 'leaver');
  await take(one.bo, one.ids[0]);
  await take(leaver, one.ids[1]);
  await mutate(one.sheaf, 'mergeGroups', { ids: one.ids });
  await take(await asPerson(other.sheaf, 'leaver'), other.ids[0]);
  const heard = await other.sheaf.subscribe(CHANGED, { filter: { assignee: 'nobody' } });

  await mutate(one.sheaf, 'removePerson', { id: leaver.personId }, '');
  await eventually(() => expect(heard.items).toMatchObject([{ kind: 'ENTERED' }]));
  expect((await logOf(other.sheaf, other.ids[0]))[0]).toBe(
    'UNASSIGNED: Unassigned it, because leaver was removed.',
  );
  await mutate(one.sheaf, 'unmergeGroup', { id: one.ids[0] });
  expect(await titles(one.sheaf, 'assignee: "nobody"')).toEqual(['b']);
});

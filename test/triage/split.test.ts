import { expect, test } from 'vitest';
import { bug, times } from '../support/errors.js';
import { withFirstWordMatcher } from '../support/plugins.js';
import { shareSheaf } from '../support/server.js';
import { countsByTitle, groupIdsOf, mutate, mutation, regroup } from '../support/triage.js';

const newProject = shareSheaf();
const newMatchingProject = shareSheaf({ plugins: withFirstWordMatcher() });

const inFeature = (feature, message = 'Disk full') => ({ message, metadata: { feature } });

test('a split by keys holds for later errors, and through regrouping', async () => {
  const sheaf = await newMatchingProject();
  const errors = ['Disk full', 'Disk gone', 'Disk lost'].map((message) => ({ message }));
  const [id] = groupIdsOf(await sheaf.report(errors));
  const keys = (await sheaf.group(id, 'keys { nodes { id } }')).keys.nodes.map((key) => key.id);
  expect(await sheaf.refusal(mutation('splitGroup', { id, keys }, '{ job { id } }'))).toMatchObject(
    { code: 'BAD_INPUT' },
  );

  await mutate(sheaf, 'splitGroup', { id, keys: keys.slice(1) }, '{ groups { id } }');
  await sheaf.report(errors);
  await regroup(sheaf);
  expect(await countsByTitle(sheaf)).toEqual({ 'Disk full': 2, 'Disk gone': 4 });
});

test('a split by field moves stored errors, routes later ones, and can be undone', async () => {
  const sheaf = await newMatchingProject();
  const [id] = groupIdsOf(
    await sheaf.report([
      ...times(400, () => inFeature('checkout')),
      ...times(300, () => inFeature('search')),
      inFeature(),
    ]),
  );
  const split = await mutate(
    sheaf,
    'splitGroup',
    { id, field: 'metadata.feature' },
    '{ groups { title count splitBy } job { state done total } }',
  );
  expect(split).toEqual({
    groups: [
      { title: 'Disk full', count: 400, splitBy: ['metadata.feature'] },
      { title: 'Disk full [metadata.feature: search]', count: 300, splitBy: [] },
      { title: 'Disk full [no metadata.feature]', count: 1, splitBy: [] },
    ],
    job: { state: 'DONE', done: 701, total: 701 },
  });

  // The last has a new key, which the matcher attaches: it must not get round the split.
  const later = await sheaf.report([
    inFeature('checkout'),
    inFeature('login'),
    inFeature('search'),
    inFeature('search', 'Disk gone'),
  ]);
  expect(later.map(({ isNewGroup }) => isNewGroup)).toEqual([false, true, false, false]);
  await regroup(sheaf);
  expect((await sheaf.groups('count', 'sort: COUNT')).map(({ count }) => count)).toEqual([
    401, 302, 1, 1,
  ]);

  await mutate(sheaf, 'undoSplit', { id });
  await sheaf.report([inFeature('search'), inFeature('profile')]);
  expect(await sheaf.groups('id count')).toEqual([{ id, count: 707 }]);
});

test('a field that no error has is refused, and one with endless values makes 100 groups', async () => {
  const sheaf = await newProject();
  const [id] = groupIdsOf(await sheaf.report(times(150, (index) => inFeature(`f${index}`))));
  const split = (field) => mutation('splitGroup', { id, field }, '{ job { id } }');
  expect(await sheaf.refusal(split('metadata.featuer'))).toMatchObject({
    message: 'No error of this group has the field metadata.featuer.',
  });
  await sheaf.query(split('metadata.feature'));
  expect(await sheaf.group(id, 'count')).toEqual({ count: 50 });
});

test('a full group is continued in a linked successor', async () => {
  const sheaf = await newProject();
  await sheaf.configure({ maxGroupSize: 3 });
  const reports = [
    ...(await sheaf.report(times(7, () => bug('a')))),
    ...(await sheaf.report([bug('a')])),
  ];
  const [first, second, third] = new Set(groupIdsOf(reports));
  expect(reports.map(({ isNewGroup }) => Number(isNewGroup)).join('')).toBe('10010010');
  await regroup(sheaf);
  expect(
    await sheaf.group(
      second,
      'count predecessor { id count } successor { id count successor { id } }',
    ),
  ).toEqual({
    count: 3,
    predecessor: { id: first, count: 3 },
    successor: { id: third, count: 2, successor: null },
  });
});

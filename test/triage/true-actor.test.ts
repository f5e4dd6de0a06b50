import { expect, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { bug, times } from '../support/errors.js';
import { asPerson, trustingProxy } from '../support/people.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import {
  finishJobs,
  groupIdsOf,
  keyByTags,
  mutate,
  regroup,
  tagPlugin,
} from '../support/triage.js';

const newProject = shareSheaf(await trustingProxy());
const ENTRIES = 'activity { nodes { kind actor trueActor { kind name tokenId person { id } } } }';

const logOf = async (sheaf, id) => (await sheaf.group(id, ENTRIES)).activity.nodes;
const wholeLog = async (sheaf) =>
  (await sheaf.groups(ENTRIES)).flatMap(({ activity }) => activity.nodes);

async function tokenNamed(sheaf, name) {
  const text =
    'mutation ($input: CreateTokenInput!) { createToken(input: $input) { secret token { id } } }';
  const { createToken } = await sheaf.query(text, {
    input: { name, role: 'WRITE', project: sheaf.slug },
  });
  return { ...sheaf.as(createToken.secret), tokenId: createToken.token.id };
}

test('a token cannot pass for a person, by a claim or by its name', async () => {
  const sheaf = await newProject();
  const ids = groupIdsOf(await sheaf.report([bug('a'), bug('b')]));
  const alice = await asPerson(sheaf, 'alice');
  const [bob, namesake] = [await tokenNamed(sheaf, 'bob'), await tokenNamed(sheaf, 'alice')];
  await mutate(alice, 'addNote', { id: ids[1], note: 'Mine' });
  await mutate(namesake, 'muteGroup', { id: ids[1] });
  expect(await mutate(bob, 'resolveGroups', { ids, by: 'alice' }, '{ statusChangedBy }')).toEqual(
    times(2, () => ({ statusChangedBy: 'alice' })),
  );
  await sheaf.report([bug('b')]);

  const byToken = (name, { tokenId }) => ({ kind: 'TOKEN', name, tokenId, person: null });
  expect(await logOf(sheaf, ids[1])).toEqual([
    { kind: 'REGRESSED', actor: null, trueActor: null },
    { kind: 'RESOLVED', actor: 'alice', trueActor: byToken('bob', bob) },
    { kind: 'MUTED', actor: 'alice', trueActor: byToken('alice', namesake) },
    {
      kind: 'NOTED',
      actor: 'alice',
      trueActor: { kind: 'PERSON', name: 'alice', tokenId: null, person: { id: alice.personId } },
    },
  ]);

  await mutate(sheaf, 'removePerson', { id: alice.personId }, '');
  expect((await logOf(sheaf, ids[1])).at(-1).trueActor).toMatchObject({
    kind: 'PERSON',
    name: 'alice',
    person: null,
  });
});

test("a split's job logs who asked for it", async () => {
  const sheaf = await newProject();
  const [id] = groupIdsOf(
    await sheaf.report(['eu', 'eu', 'us'].map((region) => bug('a', { tags: { region } }))),
  );
  const bob = await tokenNamed(sheaf, 'bob');
  const { groups } = await mutate(
    bob,
    'splitGroup',
    { id, field: 'region', by: 'alice' },
    '{ groups { id } }',
  );
  expect(await logOf(sheaf, groups[1].id)).toMatchObject([
    { kind: 'SPLIT', actor: null, trueActor: { tokenId: bob.tokenId } },
  ]);
});

const BY_A_AND_B = { plugins: [{ name: 'by-tags', options: { tags: ['a', 'b'] } }] };

test.for([
  ['regroup', (alice) => keyByTags(alice, 'a', 'b').then(() => regroup(alice))],
  [
    'a change of plugins',
    (alice) =>
      alice.query(
        `mutation ($input: GroupingInput!) {
    configureGrouping(project: "default", input: $input, history: REGROUP) { id } }`,
        { input: BY_A_AND_B },
      ),
  ],
])('the job that %s starts logs who asked for it', async ([, start]) => {
  const sheaf = await startSheaf({
    ...(await trustingProxy()),
    plugins: [tagPlugin(), ...builtInPlugins()],
  });
  await sheaf.report(['p', 'q'].map((b) => bug('x', { tags: { a: '1', b } })));
  const alice = await asPerson(sheaf, 'alice', 'ADMIN');
  await start(alice);
  await finishJobs(sheaf);
  expect(await wholeLog(sheaf)).toMatchObject(
    times(3, () => ({ kind: 'REGROUPED', trueActor: { person: { id: alice.personId } } })),
  );
  // A server that takes the job over has only its checkpoint, which each step rewrites.
  const { checkpoint } = await sheaf.services.database.prisma.job.findFirst({
    where: { kind: 'REGROUP' },
  });
  expect(JSON.parse(checkpoint)).toMatchObject({ moving: {}, trueActor: { name: 'alice' } });
});

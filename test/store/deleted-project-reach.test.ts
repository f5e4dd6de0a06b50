// For a second, another server still believes in a deleted project's slug and in the roles in it.
import { expect, test } from 'vitest';
import { replaceClaimedRoles } from '../../server/store/people/people.js';
import { bug } from '../support/errors.js';
import { setRole, trustingProxy } from '../support/people.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const [DEFAULT_ID, SHOP_ID] = [1, 2];

/** Its retention is stopped, so that a deleted project's rows stay. */
async function withoutPurge() {
  const sheaf = await startSheaf(await trustingProxy());
  await sheaf.createProject('shop');
  await sheaf.services.retention.close();
  return sheaf;
}

const removeDefault = (sheaf) =>
  mutate(sheaf, 'deleteProject', { project: 'default', confirm: 'default' }, '');

test('nobody is given a role or a token in it', async () => {
  const sheaf = await withoutPurge();
  const { authenticator, database } = sheaf.services;
  await setRole(sheaf, 'ann', 'READ', 'shop');
  await removeDefault(sheaf);
  authenticator.projectIdOf = async () => DEFAULT_ID;

  for (const call of [
    'setRole(login: "ann", project: "default", role: READ) { id }',
    'createToken(input: { name: "ci", role: READ, project: "default" }) { secret }',
  ]) {
    const { errors } = await sheaf.send(`mutation { ${call} }`);
    expect.soft(errors?.[0].extensions.code, call).toBe('NOT_FOUND');
  }
  const claimed = [DEFAULT_ID, SHOP_ID, null].map((projectId) => ({ role: 'WRITE', projectId }));
  await database.write((session) => replaceClaimedRoles(session, 1, claimed));
  expect(await sheaf.query('{ tokens { id } people { roles { project { slug } } } }')).toEqual({
    tokens: [],
    people: [{ roles: [{ slug: 'shop' }, { slug: 'shop' }, null].map((project) => ({ project })) }],
  });
});

test('a list of all projects leaves it out for someone who had a role in it', async () => {
  const sheaf = await withoutPurge();
  const { authenticator } = sheaf.services;
  for (const slug of ['default', 'shop']) await sheaf.report([bug(`in ${slug}`)], slug);
  await removeDefault(sheaf);
  const believeIn = (...projectIds) => {
    const grants = projectIds.map((projectId) => ({ role: 'READ', projectId }));
    authenticator.identifyAny = async () => ({ name: 'ann', grants });
  };
  const ALL = `{ groups(project: "*") { feedCursor nodes { title } }
    occurrences(project: "*") { nodes { message } } }`;

  believeIn(DEFAULT_ID, SHOP_ID);
  expect(await sheaf.query(ALL)).toMatchObject({
    groups: { nodes: [{ title: 'in shop' }] },
    occurrences: { nodes: [{ message: 'in shop' }] },
  });
  believeIn(DEFAULT_ID);
  expect((await sheaf.refusal(ALL)).code).toBe('NOT_FOUND');
});

test('no rule is drafted from its errors', async () => {
  const sheaf = await withoutPurge();
  const [{ groupId }] = await sheaf.report([bug('Barn 7 is locked'), bug('Barn 8 is locked')]);
  await removeDefault(sheaf);
  const { errors } = await sheaf.send(`{ draftRule(group: "${groupId}") { __typename } }`);
  expect(errors?.[0].extensions.code).toBe('NOT_FOUND');
});

import { expect, test } from 'vitest';
import { bug } from '../support/errors.js';
import { asPerson, setRole, trustingProxy, USER_HEADER } from '../support/people.js';
import { shareSheaf } from '../support/server.js';
import { mutate, mutation } from '../support/triage.js';

const newProject = shareSheaf(await trustingProxy());
const ROLES = ['READ', 'WRITE', 'ADMIN'];

const READERS = ROLES.flatMap((role) => [`${role} here`, `${role} everywhere`]);
const TRIAGERS = READERS.filter((who) => !who.startsWith('READ'));
const ADMINS = ['ADMIN here', 'ADMIN everywhere'];
const ADMINS_OF_ALL = ['ADMIN everywhere'];

/** Each operation, and who may do it. */
const OPERATIONS = {
  'Group.assignee, issueUrl and trueActor': [
    READERS,
    ({ id }) =>
      `{ group(id: "${id}") { assignee { name } issueUrl activity { nodes { trueActor { name person { name } } } } } }`,
  ],
  'GroupFilter.assignee': [
    READERS,
    ({ project, to }) =>
      `{ groups(project: "${project}", filter: { assignee: "${to}" }) { totalCount } }`,
  ],
  assignGroup: [TRIAGERS, ({ id, to }) => mutation('assignGroup', { id, to })],
  assignGroups: [TRIAGERS, ({ id, to }) => mutation('assignGroups', { ids: [id], to })],
  unassignGroup: [TRIAGERS, ({ id }) => mutation('unassignGroup', { id })],
  unassignGroups: [TRIAGERS, ({ id }) => mutation('unassignGroups', { ids: [id] })],
  linkIssue: [
    TRIAGERS,
    ({ id }) => mutation('linkIssue', { id, url: 'https://tracker.example/1' }),
  ],
  unlinkIssue: [TRIAGERS, ({ id }) => mutation('unlinkIssue', { id })],
  'renameProject(name)': [
    ADMINS,
    ({ project }) => mutation('renameProject', { project, name: 'New' }),
  ],
  'renameProject(slug)': [
    ADMINS_OF_ALL,
    ({ project }) => mutation('renameProject', { project, slug: `${project}-new` }),
  ],
  previewProjectDeletion: [
    ADMINS_OF_ALL,
    ({ project }) => `{ previewProjectDeletion(project: "${project}") { groupCount } }`,
  ],
  deleteProject: [
    ADMINS_OF_ALL,
    ({ project }) => mutation('deleteProject', { project, confirm: project }, ''),
  ],
};

const CALLERS = {
  token: async (sheaf, role, slug) => sheaf.as((await sheaf.createToken(role, slug)).secret),
  async person(sheaf, role, slug) {
    const login = `${role}-${slug}-for-${sheaf.slug}`;
    await setRole(sheaf, login, role, slug);
    return sheaf.withHeaders({ [USER_HEADER]: login });
  },
};

const cases = Object.keys(OPERATIONS).flatMap((name) =>
  Object.keys(CALLERS).map((kind) => [name, kind]),
);

test.for(cases)('%s is open only to a %s with the role for it', async ([name, kind]) => {
  const [allowed, write] = OPERATIONS[name];
  const [sheaf, other] = [await newProject(), await newProject()];
  const [{ groupId: id }] = await sheaf.report([bug('a')]);
  const to = await setRole(sheaf, 'owner', 'READ');
  await mutate(sheaf, 'assignGroup', { id, to });
  const text = write({ id, to, project: sheaf.slug });

  const { project } = await sheaf.query(`{ project(slug: "${sheaf.slug}") { ingestKey } }`);
  expect((await sheaf.as('').refusal(text)).code).toBe('UNAUTHENTICATED');
  expect((await sheaf.as(project.ingestKey).refusal(text)).code).toBe('FORBIDDEN');
  // The admin of all projects comes last, as the project may not outlast them.
  for (const role of ROLES) {
    for (const [where, slug] of [
      ['elsewhere', other.slug],
      ['here', sheaf.slug],
      ['everywhere', null],
    ]) {
      const who = `${role} ${where}`;
      const { errors } = await (await CALLERS[kind](sheaf, role, slug)).send(text);
      expect(errors?.[0].extensions.code, who).toBe(
        allowed.includes(who) ? undefined : 'FORBIDDEN',
      );
    }
  }
});

test('"mine" in all projects leaves out one in which the assignee has lost their role', async () => {
  const projects = [await newProject(), await newProject()];
  let ann;
  for (const sheaf of projects) {
    ann = await asPerson(sheaf, 'ann');
    const [{ groupId: id }] = await sheaf.report([bug('a')]);
    await mutate(ann, 'assignGroup', { id, to: 'me' });
  }
  await setRole(projects[0], 'ann', null);
  expect(await ann.groups('project { slug }', 'filter: { assignee: "me" }', '*')).toEqual([
    { project: { slug: projects[1].slug } },
  ]);
  const heard = await ann.subscribe(
    `subscription { groupChanged(project: "${projects[0].slug}", filter: { assignee: "me" }) { kind } }`,
  );
  expect(heard.errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
});

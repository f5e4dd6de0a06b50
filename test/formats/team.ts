import { expect } from 'vitest';
import { startReceiver } from '../alerts/receiver.js';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { asPerson, setRole, USER_HEADER } from '../support/people.js';
import { mutate, untilIdle } from './calls.js';

const TEAM = 'team';
const PROJECT = `project: "${TEAM}"`;
const ANN = 'ann@example.com';

/** The options of a server that lets these people in. */
export const BEHIND_PROXY = { proxyUserHeader: USER_HEADER, trustedProxies: ['127.0.0.1'] };

const ALERT_RULES = {
  filtered: `environments: ["live"], levels: [FATAL], tags: [{ name: "region", value: "eu" }]`,
  triggered: `format: SLACK, onCreated: false, ignoreOlderThanHours: 48,
    threshold: { count: 2, minutes: 30, of: USERS }, spike: { factor: 2.5, minimum: 50 }`,
  digest: 'digest: true, onRegressed: false',
};
const PASSING = { environment: 'live', level: 'fatal', tags: { region: 'eu' } };

export const TEAM_QUESTIONS = [
  `{ people { id login name email lastSignInAt roles { role isClaimed project { slug } } }
     members: people(${PROJECT}) { login } tokens(${PROJECT}) { name expiresAt } }`,
  `{ groups(${PROJECT}, sort: FIRST_SEEN) { nodes { id title issueUrl assignee { id login }
     activity(first: 20) { nodes { kind actor note trueActor { kind name person { id } } } } } } }`,
  `{ webhooks(${PROJECT}) { id format enabled onCreated onRegressed environments levels
     tags { name value } ignoreOlderThanHours threshold { count minutes of } spike { factor minimum }
     digest deliveries { event state body group { id } } } }`,
];

/** Adds a project with people, roles, an assignee, an issue link and alert rules. */
export async function fillTeam(sheaf, webhookUrl) {
  await sheaf.createProject(TEAM);
  const ann = await asPerson({ ...sheaf, slug: TEAM }, ANN, 'WRITE');
  await setRole(sheaf, ANN, 'READ', 'shop');
  await setRole(sheaf, 'zoë', 'ADMIN', null);
  const expiresAt = new Date(Date.now() + 86_400_000).toJSON();
  const token = `{ name: "For a day", role: READ, ${PROJECT}, expiresAt: "${expiresAt}" }`;
  await mutate(sheaf, `createToken(input: ${token})`);

  const webhookIds = {};
  for (const [name, rule] of Object.entries(ALERT_RULES)) {
    const call = `createWebhook(${PROJECT}, input: { url: "${webhookUrl}", ${rule} })`;
    webhookIds[name] = (await mutate(sheaf, call, 'webhook { id }')).webhook.id;
  }
  const [{ groupId }] = await sheaf.report(
    [...['u1', 'u2'].map((userId) => bug('assigned', { ...PASSING, userId })), bug('unassigned')],
    TEAM,
  );
  await mutate(ann, `assignGroup(id: "${groupId}", to: "${ann.personId}", note: "Mine")`);
  await mutate(sheaf, `linkIssue(id: "${groupId}", url: "https://git.example/shop/issues/7")`);

  for (const id of [webhookIds.filtered, webhookIds.triggered])
    await untilIdle(sheaf, `{ webhook(id: "${id}") { deliveries { state } } }`, /PENDING|\[\]/);
  // Whoever opens this database later must not call a receiver that is gone.
  for (const id of Object.values<string>(webhookIds))
    await mutate(sheaf, `updateWebhook(id: "${id}", input: { enabled: false })`);
  return { personId: ann.personId, groupId, webhookId: webhookIds.filtered };
}

/** The stored roles still decide who may do what, and the stored filter which errors are announced. */
export async function expectTeam(sheaf, { personId, groupId, webhookId }) {
  const ann = sheaf.withHeaders({ [USER_HEADER]: ANN });
  const own = `{ groups(${PROJECT}, filter: { assignee: "${personId}" }) { nodes { id } } }`;
  expect((await ann.query(own)).groups.nodes).toEqual([{ id: groupId }]);
  expect((await ann.query('{ projects { slug } }')).projects).toEqual([
    { slug: 'shop' },
    { slug: TEAM },
  ]);
  await mutate(ann, `resolveGroup(id: "${groupId}")`);
  expect((await ann.refusal(`{ tokens(${PROJECT}) { id } }`)).code).toBe('FORBIDDEN');

  const { url, calls } = await startReceiver();
  await mutate(sheaf, `updateWebhook(id: "${webhookId}", input: { url: "${url}", enabled: true })`);
  await sheaf.report([bug('filtered out'), bug('let through', PASSING)], TEAM);
  await eventually(() =>
    expect(calls.map(({ body }) => body)).toEqual([expect.stringContaining('let through')]),
  );
}

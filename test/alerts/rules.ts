import { expect } from 'vitest';
import { Collector } from '../../server/features/alerts/collector.js';
import { Composer } from '../../server/features/alerts/composer.js';
import { TriggerChecker } from '../../server/features/alerts/triggers/check.js';
import { findWebhook } from '../../server/store/projects/webhooks.js';
import { eventually } from '../support/client.js';
import { startSheaf } from '../support/server.js';
import { startReceiver } from './receiver.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

export const CREATE = `mutation ($project: String!, $input: WebhookInput!) {
  createWebhook(project: $project, input: $input) { webhook { id } } }`;
export const UPDATE =
  'mutation ($id: ID!, $input: WebhookInput!) { updateWebhook(id: $id, input: $input) { id } }';
export const PREVIEW = `query ($project: String!, $input: WebhookInput!) {
  alertPreview(project: $project, input: $input) { total created regressed threshold spike caveats } }`;

export const ago = (ms, now = Date.now()) => new Date(now - ms).toISOString();

export async function createRule(sheaf, input) {
  return (await sheaf.query(CREATE, { input })).createWebhook.webhook.id;
}

/** A server with one webhook, whose row has the id 1. */
export async function startWithRule(input = {}, options = {}) {
  const sheaf = await startSheaf({ allowPrivateWebhooks: true, ...options });
  const receiver = await startReceiver();
  const id = await createRule(sheaf, { url: receiver.url, ...input });
  return { sheaf, receiver, id };
}

export async function rulesOf(sheaf, fields) {
  const text = `query ($project: String!) {
    webhooks(project: $project, formats: [JSON, SLACK, EMAIL, ASSIGNEE]) { ${fields} } }`;
  return (await sheaf.query(text)).webhooks;
}

const composerOf = ({ services, url }) => new Composer(services.database, () => url);

/** Takes a step of the collector, as another server would. */
export function collect(sheaf, now) {
  return new Collector(
    sheaf.services.database,
    composerOf(sheaf),
    sheaf.services.alerts.canMail,
  ).collect(now);
}

/** Checks the triggers of the first webhook, as another server would at this time. */
export async function check(sheaf, nowMs = Date.now()) {
  const { database } = sheaf.services;
  const checker = new TriggerChecker(database, composerOf(sheaf));
  await checker.check(await findWebhook(database, 1), new Date(nowMs));
}

/** The bodies of the first webhook, oldest first, once the feed has been read. So what is absent stays absent. */
export async function queued(sheaf) {
  // The first may lose to a step of the server's own that began before the last report.
  for (const _ of [1, 2]) await collect(sheaf);
  const [{ deliveries }] = await rulesOf(sheaf, 'deliveries(first: 1000) { body }');
  return deliveries.map(({ body }) => JSON.parse(body)).toReversed();
}

/** Each as its type, and these fields of its group. */
export async function told(sheaf, ...fields) {
  return (await queued(sheaf)).map(({ type, data }) =>
    [type.replace('group.', ''), ...['title', ...fields].map((name) => data.group?.[name])]
      .join(' ')
      .trim(),
  );
}

export function expectDeliveries(sheaf, expected) {
  const fields = 'deliveries { id state attempts lastStatus lastError assignee }';
  return eventually(async () => {
    const [{ deliveries }] = await rulesOf(sheaf, fields);
    expect(deliveries).toMatchObject(expected);
    return deliveries;
  });
}

import { expect, test } from 'vitest';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { startMailServer } from './mail-server.js';
import { CREATE, createRule, PREVIEW, UPDATE } from './rules.js';

const LIST = `query ($project: String!) {
  webhooks(project: $project, formats: [EMAIL, ASSIGNEE]) {
    recipients environments levels tags { name value } ignoreOlderThanHours digest
    threshold { count of minutes } spike { factor minimum } pausedUntil nextDigestAt failingCount
    outstandingDeliveries { totalCount nodes { assignee group { title } } } } }`;
const ONE = 'query ($id: ID!) { webhook(id: $id) { url } }';
const CAN_SEND = 'query ($project: String!) { canSendEmail(project: $project) }';

test('alert rules, their deliveries and previews are for admins of the project', async () => {
  const sheaf = await startSheaf((await startMailServer()).options);
  const input = {
    format: 'EMAIL',
    recipients: ['ada@example.com'],
    threshold: { count: 5 },
    spike: {},
  };
  const id = await createRule(sheaf, input);
  await sheaf.report([bug('a')]);
  const { ingestKey } = await sheaf.createProject('other');
  const clientFor = async (...grant) => sheaf.as((await sheaf.createToken(...grant)).secret);
  const admin = await clientFor('ADMIN', 'default');
  const others = [
    sheaf.as(ingestKey),
    await clientFor('READ'),
    await clientFor('WRITE'),
    await clientFor('ADMIN', 'other'),
  ];
  for (const text of [LIST, ONE, CAN_SEND, PREVIEW, CREATE, UPDATE]) {
    await admin.query(text, { id, input });
    expect((await sheaf.as('').refusal(text, { id, input })).code).toBe('UNAUTHENTICATED');
    for (const other of others)
      expect((await other.refusal(text, { id, input })).code).toBe('FORBIDDEN');
  }
});

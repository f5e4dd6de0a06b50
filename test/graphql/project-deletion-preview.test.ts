import { expect, test } from 'vitest';
import { bug } from '../support/errors.js';
import { setRole } from '../support/people.js';
import { shareSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const newProject = shareSheaf();

test('the built-in mail to assignees is not counted as a webhook', async () => {
  const sheaf = await newProject();
  const [{ groupId: id }] = await sheaf.report([bug('a')]);
  await mutate(sheaf, 'assignGroup', { id, to: await setRole(sheaf, 'ann@example.com', 'READ') });
  await mutate(sheaf, 'resolveGroup', { id });
  await sheaf.report([bug('a')]);
  expect(
    await sheaf.query(`query ($project: String!) {
      webhooks(project: $project, formats: [ASSIGNEE]) { format }
      previewProjectDeletion(project: $project) { webhookCount } }`),
  ).toEqual({ webhooks: [{ format: 'ASSIGNEE' }], previewProjectDeletion: { webhookCount: 0 } });
});

import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { setRole } from '../support/people.js';
import { startSheaf } from '../support/server.js';
import { finishJobs, groupIdsOf, mutate } from '../support/triage.js';
import { PASSWORD, reply, startMailServer } from './mail-server.js';
import {
  collect,
  CREATE,
  createRule,
  expectDeliveries,
  MINUTE,
  queued,
  rulesOf,
  UPDATE,
} from './rules.js';

const [ADA, BOB] = ['ada@example.com', 'bob@example.com'];
const RULE = { format: 'EMAIL', recipients: [ADA, BOB] };
const DELIVERED = { state: 'DELIVERED' };

async function start(input = RULE) {
  const relay = await startMailServer();
  const sheaf = await startSheaf(relay.options);
  return { relay, sheaf, id: input && (await createRule(sheaf, input)) };
}

const retry = (sheaf, [{ id }]) => mutate(sheaf, 'retryDelivery', { id });

test("an e-mail has the link, and an error's text stays text", async () => {
  const { sheaf, relay } = await start();
  const message = 'Café =?utf-8?q?x?= https://a.example\u2028Bcc: eve@example.com';
  const release = '1.2\r\n.\r\nRCPT TO:<eve@example.com>';
  const [{ groupId }] = await sheaf.report([bug(message, { environment: 'live', release })]);
  await expectDeliveries(sheaf, [{ ...DELIVERED, lastStatus: 250 }]);
  expect(relay.mails).toMatchObject([
    { to: [ADA, BOB], headers: { from: 'Sheaf <sheaf@example.com>' } },
  ]);
  const [{ headers, subject, text }] = relay.mails;
  expect(headers).not.toHaveProperty('bcc');
  expect(headers['content-type']).toMatch(/^text\/plain/);
  expect(subject).toMatch(/^New group in \w+ \(live\): Café /);
  expect(subject).not.toMatch(/=\?|:\/\//);
  expect(text).toContain('Environment: live\r\nRelease: 1.2 . RCPT');
  expect(text.match(/\S+:\/\/\S+/g)).toEqual([`${sheaf.url}/projects/default/groups/${groupId}`]);
});

test.each(['smtps', 'smtp'])(
  '%s:// sends over TLS, to a certificate that is trusted',
  async (scheme) => {
    const relay = await startMailServer({
      secure: scheme === 'smtps',
      disabledCommands: [],
      allowInsecureAuth: false,
    });
    const url = relay.options.smtpUrl.replace('smtp', scheme);
    const wary = await startSheaf({ ...relay.options, smtpUrl: url });
    await mutate(wary, 'testWebhook', { id: await createRule(wary, RULE) });
    const pending = await expectDeliveries(wary, [
      { state: 'PENDING', lastError: expect.stringContaining('certificate') },
    ]);
    await wary.close();
    const smtpUrl = `${url}?tls.rejectUnauthorized=false`;
    const trusting = await startSheaf({ ...relay.options, smtpUrl, location: wary.location });
    await retry(trusting, pending);
    await expectDeliveries(trusting, [DELIVERED]);
  },
);

test('a storm is mailed as a digest', async () => {
  const { sheaf, relay } = await start();
  await sheaf.report(times(13, (at) => bug(`g${at}`)));
  await collect(sheaf);
  await collect(sheaf, new Date(Date.now() + 2 * MINUTE));
  await eventually(() => expect(relay.mails).toHaveLength(11));
  expect(relay.mails[10].subject).toMatch(/^3 new groups in /);
  expect(relay.mails[10].text).toMatch(/(New group: .+\r\nhttp:\S+\s+){3}All groups: http/);
});

test('scrubbing stored errors reaches the e-mails that wait, digests too', async () => {
  const { sheaf: first, relay } = await start();
  await first.services.alerts.close();
  await first.report(times(11, (at) => bug(`g${at}`, { release: 'voucher=OPEN-SESAME' })));
  await collect(first);
  await collect(first, new Date(Date.now() + 2 * MINUTE));
  expect(JSON.stringify((await queued(first))[10])).toContain('OPEN-SESAME');
  // The last three are also fields of an alert, which must keep its shape.
  await mutate(first, 'setSecretNames', {
    project: 'default',
    names: ['voucher', 'digest', 'group', 'project'],
  });
  await mutate(first, 'scrubStoredErrors', { project: 'default' });
  await finishJobs(first);
  await first.close();
  await startSheaf({ location: first.location, ...relay.options });
  await eventually(() => expect(relay.mails).toHaveLength(11));
  expect(relay.mails.filter(({ text }) => text.includes('OPEN-SESAME'))).toEqual([]);
  expect(relay.mails[10].text).toMatch(/^1 new group in Default.*Release: voucher=/s);
});

test('4xx is tried again with the same Message-ID, and 5xx is given up', async () => {
  const { sheaf, relay, id } = await start();
  relay.refuseMail = () => reply(451);
  await mutate(sheaf, 'testWebhook', { id });
  const pending = await expectDeliveries(sheaf, [{ state: 'PENDING', lastStatus: 451 }]);
  relay.refuseMail = () => reply(554, 'Spam');
  await retry(sheaf, pending);
  await expectDeliveries(sheaf, [
    { state: 'FAILED', lastError: expect.stringContaining('554 Spam') },
  ]);
  const ids = relay.mails.map(({ headers }) => headers['message-id']);
  expect(ids).toEqual([expect.stringMatching(/^<msg_\w+@example\.com>$/), ids[0]]);
});

test('a retry goes only to those who were refused', async () => {
  const { sheaf, relay, id } = await start();
  relay.refuseRecipient = (address) => (address === BOB ? reply(450) : undefined);
  await mutate(sheaf, 'testWebhook', { id });
  const pending = await expectDeliveries(sheaf, [
    { state: 'PENDING', lastError: expect.stringContaining(BOB) },
  ]);
  relay.refuseRecipient = () => undefined;
  await retry(sheaf, pending);
  await expectDeliveries(sheaf, [DELIVERED]);
  expect(relay.mails.map(({ to }) => to)).toEqual([[ADA], [BOB]]);
});

test('the password is not shown, even if the mail server quotes it', async () => {
  const { sheaf, relay, id } = await start();
  relay.refuseLogin = () => reply(535, `${PASSWORD} has expired`);
  await mutate(sheaf, 'testWebhook', { id });
  await expectDeliveries(sheaf, [
    { state: 'FAILED', lastError: expect.stringContaining('535 *** has expired') },
  ]);
});

test('a mail server that hangs holds up no shutdown, and the e-mail is sent afterward', async () => {
  const { sheaf, relay, id } = await start();
  relay.refuseMail = () => 'silence';
  await mutate(sheaf, 'testWebhook', { id });
  await eventually(() => expect(relay.mails).toHaveLength(1));
  await sheaf.close();
  relay.refuseMail = () => undefined;
  const restarted = await startSheaf({ location: sheaf.location, ...relay.options });
  await expectDeliveries(restarted, [{ ...DELIVERED, attempts: 2 }]);
});

test('an e-mail rule needs SMTP and plain addresses, and older programs do not see it', async () => {
  const { sheaf, id } = await start();
  expect(await sheaf.query('{ webhooks(project: "default") { id } }')).toEqual({ webhooks: [] });
  await sheaf.query(UPDATE, { id, input: { recipients: [BOB, BOB] } });
  expect(await rulesOf(sheaf, 'url recipients')).toEqual([
    { url: `mailto:${BOB}`, recipients: [BOB] },
  ]);
  for (const [input, problem] of [
    [{ recipients: [] }, 'input.recipients'],
    [{ recipients: [`${ADA},${BOB}`] }, 'input.recipients[0]'],
    [{ recipients: [`${ADA}\r\nBcc: ${BOB}`] }, 'input.recipients[0]'],
    [{ recipients: times(21, (at) => `${at}${ADA}`) }, 'alertRecipients'],
    [{ format: 'JSON' }, 'input.format'],
  ]) {
    expect((await sheaf.refusal(UPDATE, { id, input })).message).toContain(problem);
  }
  await sheaf.close();
  const without = await startSheaf({ location: sheaf.location });
  expect((await without.refusal(CREATE, { input: RULE })).message).toContain('SHEAF_SMTP_URL');
  await without.report([bug('a')]);
  await expectDeliveries(without, [
    { state: 'FAILED', lastError: expect.stringContaining('SHEAF_SMTP_URL') },
  ]);
});

/** Gives each login a group of that name, which is resolved until the next release, and regresses. */
async function regressAssigned(sheaf, logins, beforeRegressing) {
  const reports = await sheaf.report(logins.map((login) => bug(login, { release: '1.0' })));
  for (const [at, login] of logins.entries()) {
    await setRole(sheaf, login, 'WRITE');
    await sheaf.services.database.write(async ({ prisma }) => {
      const data = { email: login.includes('@') ? login : null };
      const { id } = await prisma.person.update({ where: { login }, data });
      await prisma.group.update({ where: { id: at + 1 }, data: { assigneeId: id } });
    });
    await mutate(sheaf, 'resolveGroup', {
      id: reports[at].groupId,
      until: [{ type: 'next_release' }],
    });
  }
  await beforeRegressing?.();
  for (const release of ['1.0', '1.1'])
    await sheaf.report(logins.map((login) => bug(login, { release })));
}

test('an assignee with an address and a role hears of a regression, with no rule', async () => {
  const { sheaf, relay } = await start(null);
  await regressAssigned(sheaf, [ADA, BOB, 'no-address'], async () => {
    await setRole(sheaf, BOB, 'READ', (await sheaf.createProject('other')).slug);
    await setRole(sheaf, BOB, null);
  });
  await expectDeliveries(sheaf, [{ ...DELIVERED, assignee: ADA }]);
  expect(relay.mails).toMatchObject([
    { to: [ADA], subject: expect.stringMatching(/^Regression in /) },
  ]);
  expect(relay.mails[0].text).toMatch(/Release: 1\.1.*assigned to you/s);
  const [{ id }] = await rulesOf(sheaf, 'id');
  expect((await sheaf.refusal(UPDATE, { id, input: { onCreated: true } })).code).toBe('BAD_INPUT');
  await sheaf.query(UPDATE, { id, input: { enabled: false } });
});

test('each assignee has a digest of their own, and one storm holds up nobody else', async () => {
  const { sheaf, relay } = await start(null);
  const shares = { [ADA]: 40, [BOB]: 12, 'cy@example.com': 1 };
  const bugsOf = (login) => times(shares[login], (at) => bug(`${login} ${at}`));
  for (const login of Object.keys(shares)) {
    await setRole(sheaf, login, 'WRITE');
    const ids = groupIdsOf(await sheaf.report(bugsOf(login)));
    await sheaf.services.database.write(async ({ prisma }) => {
      const { id } = await prisma.person.update({ where: { login }, data: { email: login } });
      await prisma.group.updateMany({ where: { assigneeId: null }, data: { assigneeId: id } });
    });
    await mutate(sheaf, 'resolveGroups', { ids }, '{ __typename }');
  }
  await sheaf.report([...bugsOf(ADA), ...bugsOf(BOB)]);
  expect(await queued(sheaf)).toHaveLength(20);
  await sheaf.report(bugsOf('cy@example.com'));
  expect(await queued(sheaf)).toHaveLength(21);
  await Promise.all(times(3, () => collect(sheaf, new Date(Date.now() + 2 * MINUTE))));
  expect(await queued(sheaf)).toHaveLength(23);
  await eventually(() => expect(relay.mails).toHaveLength(23));
  const [ada, bob] = relay.mails.slice(21);
  expect(ada).toMatchObject({ to: [ADA], subject: '30 regressions in Default' });
  expect(bob).toMatchObject({ to: [BOB], subject: '2 regressions in Default' });
  expect(bob.text).not.toContain(ADA);
  expect(bob.text).toContain('the groups are assigned to you');
});

test('an admin sees a failing e-mail to an assignee, which a lost role ends', async () => {
  const { sheaf, relay } = await start(null);
  relay.refuseRecipient = () => reply(450);
  await regressAssigned(sheaf, [ADA]);
  const pending = await expectDeliveries(sheaf, [{ state: 'PENDING', lastStatus: 450 }]);
  expect(await rulesOf(sheaf, 'format failingCount')).toEqual([
    { format: 'ASSIGNEE', failingCount: 1 },
  ]);
  await setRole(sheaf, ADA, null);
  relay.refuseRecipient = () => undefined;
  await retry(sheaf, pending);
  await expectDeliveries(sheaf, [
    { state: 'FAILED', lastError: expect.stringContaining('a role') },
  ]);
  expect(relay.mails).toEqual([]);
});

test('with no SMTP, nothing is queued for an assignee', async () => {
  const sheaf = await startSheaf();
  await regressAssigned(sheaf, [ADA]);
  expect(await queued(sheaf)).toEqual([]);
});

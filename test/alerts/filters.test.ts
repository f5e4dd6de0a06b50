import { expect, test } from 'vitest';
import { pruneWithheld } from '../../server/store/alerts/withheld.js';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { mutate, regroup } from '../support/triage.js';
import {
  ago,
  CREATE,
  HOUR,
  PREVIEW,
  queued,
  rulesOf,
  startWithRule,
  told,
  UPDATE,
} from './rules.js';

const STACK = `Error: Declined
    at post (/srv/shop/node_modules/got/index.js:9:1)
    at charge (/srv/shop/pay.js:12:5)`;

test('an alert has a link, and the environment, release and line of its first error', async () => {
  const { sheaf, receiver } = await startWithRule({}, { publicUrl: 'https://sheaf.example/a/' });
  const error = { stack: STACK, environment: 'staging' };
  const [{ groupId }] = await sheaf.report([
    { ...error, release: '1.0' },
    { ...error, release: '1.1' },
  ]);
  await eventually(() => expect(receiver.calls).toHaveLength(1));
  expect(receiver.calls[0].json.data.group).toMatchObject({
    url: `https://sheaf.example/a/projects/default/groups/${groupId}`,
    environment: 'staging',
    release: '1.0',
    location: '/srv/shop/pay.js:12',
  });
});

test("with no public URL, a link has the admin's address, or else the server's", async () => {
  const { sheaf } = await startWithRule();
  await sheaf.close();
  const moved = await startSheaf({ location: sheaf.location, allowPrivateWebhooks: true });
  const origins = async (name, count) => {
    await moved.report([bug(name)]);
    // The server's own collector must be the one to queue it.
    await eventually(async () =>
      expect((await rulesOf(moved, 'deliveries { id }'))[0].deliveries).toHaveLength(count),
    );
    return (await queued(moved)).map(({ data }) => new URL(data.group.url).origin);
  };
  expect(await origins('a', 1)).toEqual([sheaf.url]);
  await moved.services.database.write(({ prisma }) =>
    prisma.webhook.updateMany({ data: { serverUrl: null } }),
  );
  expect(await origins('b', 2)).toEqual([sheaf.url, moved.url]);
});

test('each regression tells of the error that reopened the group, however late it is read', async () => {
  const { sheaf } = await startWithRule({ onCreated: false });
  await sheaf.services.alerts.close();
  const [{ groupId: id }] = await sheaf.report([bug('a', { release: '1' })]);
  for (const release of ['2', '3']) {
    await mutate(sheaf, 'resolveGroup', { id });
    await sheaf.report([
      bug('a', { release: 'before the fix', timestamp: ago(HOUR) }),
      bug('a', { release }),
      bug('a', { release: 'later' }),
    ]);
  }
  expect(await told(sheaf, 'release')).toEqual(['regressed a 2', 'regressed a 3']);
});

test('one error must pass every filter, and the preview agrees', async () => {
  const input = {
    environments: ['production', 'canary'],
    levels: ['ERROR', 'FATAL'],
    tags: [{ name: 'team', value: 'pay' }],
  };
  const { sheaf } = await startWithRule(input);
  const passing = { environment: 'production', level: 'error', tags: { team: 'pay' } };
  await sheaf.report([
    bug('a', passing),
    bug('a', { ...passing, environment: 'staging' }),
    bug('a', { ...passing, environment: 'canary' }),
    bug('nowhere', { ...passing, environment: undefined }),
    bug('old', { ...passing, timestamp: ago(30 * HOUR) }),
    bug('apart', { ...passing, level: 'warning' }),
    bug('apart', { ...passing, tags: { team: 'payroll' } }),
  ]);
  expect(await told(sheaf, 'environment')).toEqual(['created a production', 'created a canary']);
  expect((await sheaf.query(PREVIEW, { input })).alertPreview).toMatchObject({
    total: 2,
    created: 2,
    caveats: [],
  });
  expect(await rulesOf(sheaf, 'environments levels tags { name value }')).toEqual([input]);
});

test('where environments share a group, it is told of when it reaches the filtered one', async () => {
  const { sheaf } = await startWithRule({ environments: ['production'] });
  await sheaf.configure({ separateEnvironments: false });
  const see = async (environment) => (await sheaf.report([bug('a', { environment })]))[0].groupId;
  const id = await see('staging');
  for (const expected of [[], ['created a production']]) {
    expect(await told(sheaf, 'environment')).toEqual(expected);
    await see('production');
  }
  await mutate(sheaf, 'resolveGroup', { id });
  await see('staging');
  expect(await told(sheaf)).toEqual(['created a']);
  await see('production');
  expect(await told(sheaf, 'environment')).toEqual([
    'created a production',
    'regressed a production',
  ]);
  const input = { environments: ['production'] };
  expect((await sheaf.query(PREVIEW, { input })).alertPreview).toMatchObject({
    regressed: 0,
    caveats: [expect.stringContaining('A later error')],
  });
  expect((await sheaf.query(PREVIEW, { input: {} })).alertPreview).toMatchObject({ regressed: 1 });
});

test('history raises no alert until a fresh error comes, also after a restart', async () => {
  const { sheaf: first } = await startWithRule();
  const old = { timestamp: ago(25 * HOUR), release: 'old' };
  const [, muted, deleted] = await first.report(
    ['back', 'muted', 'deleted', 'quiet'].map((name) => bug(name, old)),
  );
  await first.report([bug('late', { timestamp: ago(23 * HOUR), release: 'late' })]);
  expect(await told(first)).toEqual(['created late']);
  await first.close();
  const sheaf = await startSheaf({ location: first.location, allowPrivateWebhooks: true });
  await mutate(sheaf, 'muteGroup', { id: muted.groupId });
  await mutate(sheaf, 'deleteGroup', { id: deleted.groupId }, '');
  await sheaf.report([bug('quiet', old), bug('muted'), bug('back', { release: 'new' })]);
  expect(await told(sheaf, 'release')).toEqual(['created late late', 'created back new']);
  const { database } = sheaf.services;
  await eventually(async () => {
    await pruneWithheld(database);
    expect(await database.prisma.withheldAlert.count()).toBe(1);
  });
});

test('a waiting group that takes in a known one is not announced as new', async () => {
  const { sheaf } = await startWithRule({ environments: ['production'] });
  const see = (name, environment) => sheaf.report([bug(name, { environment })]);
  for (const name of ['known', 'known', 'staged']) await see(name, 'staging');
  await see('known', 'production');
  expect(await told(sheaf)).toEqual(['created known']);
  await sheaf.configure({ separateEnvironments: false });
  await regroup(sheaf);
  for (const name of ['known', 'staged']) await see(name, 'production');
  expect(await told(sheaf)).toEqual(['created known', 'created staged']);
});

test('a filter that is lifted announces nothing that it left out', async () => {
  const { sheaf, id } = await startWithRule({ levels: ['FATAL'] });
  await sheaf.report([bug('known')]);
  expect(await told(sheaf)).toEqual([]);
  await sheaf.query(UPDATE, { id, input: { levels: [] } });
  await sheaf.report([bug('known'), bug('new')]);
  expect(await told(sheaf)).toEqual(['created new']);
});

test('a webhook of an older format, like one that asks, hears of old errors', async () => {
  const { sheaf, id } = await startWithRule({ format: 'SLACK' });
  const settings = () => rulesOf(sheaf, 'digest ignoreOlderThanHours');
  expect(await settings()).toEqual([{ digest: true, ignoreOlderThanHours: 24 }]);
  const data = { rule: null, errorPosition: null, serverUrl: null };
  await sheaf.services.database.write(({ prisma }) => prisma.webhook.updateMany({ data }));
  await sheaf.query(UPDATE, { id, input: { format: 'JSON' } });
  expect(await settings()).toEqual([{ digest: false, ignoreOlderThanHours: 0 }]);
  await sheaf.report([bug('old', { timestamp: ago(1000 * HOUR) })]);
  expect(await told(sheaf)).toEqual(['created old']);
});

test('settings that make no sense are refused by name', async () => {
  const { sheaf, receiver } = await startWithRule();
  for (const [input, problem] of [
    [{ environments: [''] }, 'input.environments[0]'],
    [{ environments: Array(21).fill('a') }, 'alertFilterValues'],
    [{ ignoreOlderThanHours: -1 }, 'input.ignoreOlderThanHours'],
    [{ threshold: { count: 0 } }, 'input.threshold.count'],
    [{ threshold: { count: 1, minutes: 1441 } }, 'input.threshold.minutes'],
    [{ spike: { factor: 1 } }, 'input.spike.factor'],
    [{ recipients: ['ada@example.com'] }, 'needs the format EMAIL'],
    [{ format: 'ASSIGNEE' }, 'Sheaf makes'],
  ]) {
    const { message } = await sheaf.refusal(CREATE, { input: { url: receiver.url, ...input } });
    expect(message).toContain(problem);
  }
});

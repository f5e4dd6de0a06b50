import { expect, test } from 'vitest';
import { bug, times } from '../support/errors.js';
import { finishJobs, mutate } from '../support/triage.js';
import { collect, MINUTE, queued, rulesOf, startWithRule, told } from './rules.js';

const storm = (count, more) =>
  times(count, (at) => bug(`g${at}`, { environment: 'live', ...more?.(at) }));
const inAMinute = () => new Date(Date.now() + MINUTE + 1000);

test('a storm is ten alerts and then a digest a minute, whichever servers see to it', async () => {
  const { sheaf } = await startWithRule({ digest: true });
  await sheaf.report(storm(4));
  expect(await queued(sheaf)).toHaveLength(4);
  const reports = await sheaf.report(storm(45));
  expect(await queued(sheaf)).toHaveLength(10);
  expect(await rulesOf(sheaf, 'nextDigestAt')).toEqual([{ nextDigestAt: expect.any(String) }]);
  await Promise.all(times(3, () => collect(sheaf, inAMinute())));
  const [{ type, data }, ...others] = (await queued(sheaf)).slice(10);
  expect([type, others]).toEqual(['digest', []]);
  expect(data.digest).toMatchObject({ count: 35, counts: { 'group.created': 35 } });
  expect(data.digest.alerts).toHaveLength(20);
  expect(data.digest.alerts[0].group).toMatchObject({
    id: reports[10].groupId,
    environment: 'live',
  });

  await sheaf.report([bug('straggler')]);
  expect(await queued(sheaf)).toHaveLength(11);
  await collect(sheaf, inAMinute());
  expect((await queued(sheaf))[11].data.digest.count).toBe(1);

  const aged = { createdAt: new Date(Date.now() - MINUTE) };
  await sheaf.services.database.write(({ prisma }) => prisma.delivery.updateMany({ data: aged }));
  await sheaf.report([bug('after the storm')]);
  expect((await told(sheaf)).at(-1)).toBe('created after the storm');
});

test('JSON gets no digest that it did not ask for', async () => {
  const { sheaf } = await startWithRule();
  await sheaf.report(storm(30));
  expect((await queued(sheaf)).map(({ type }) => type)).toEqual(Array(30).fill('group.created'));
});

test("a Slack digest links each group, and goes when a listed user's data does", async () => {
  const { sheaf } = await startWithRule({ format: 'SLACK' });
  await sheaf.report(storm(40, (at) => ({ userId: `u${at}`, release: `build-of-u${at}.` })));
  await collect(sheaf);
  await collect(sheaf, inAMinute());
  const { text, blocks } = (await queued(sheaf)).at(-1);
  expect(text).toMatch(/^30 new groups in /);
  const links = blocks.flatMap(({ elements = [] }) =>
    elements.filter(({ type }) => type === 'mrkdwn'),
  );
  expect(links).toHaveLength(21);
  expect(links.at(-1).text).toBe(`<${sheaf.url}/projects/default/groups|And 10 more>`);

  // The title stays, so only the release is theirs.
  await sheaf.report([bug('g12', { environment: 'live' })]);
  expect(JSON.stringify(blocks)).toContain('build-of-u12.');
  await mutate(sheaf, 'deleteUserData', { project: 'default', userId: 'u12' }, '{ __typename }');
  await finishJobs(sheaf);
  const left = await queued(sheaf);
  expect(left).toHaveLength(10);
  expect(JSON.stringify(left)).not.toContain('build-of-u12.');
});

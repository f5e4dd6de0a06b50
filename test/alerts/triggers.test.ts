import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { hurryPollers } from '../support/clock.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';
import {
  ago,
  check,
  HOUR,
  MINUTE,
  PREVIEW,
  queued,
  rulesOf,
  startWithRule,
  told,
  UPDATE,
} from './rules.js';

const ONLY_TRIGGERS = { onCreated: false, onRegressed: false };
const many = (count, name, more) => times(count, () => bug(name, more));

/** Only the test makes checks, at times of its choosing. */
async function startStill(input) {
  const started = await startWithRule({ ...ONLY_TRIGGERS, ...input });
  await started.sheaf.services.alerts.close();
  return started;
}

test('a running server finds a threshold by itself, and a restart does not repeat it', async () => {
  hurryPollers();
  const { sheaf, receiver } = await startWithRule({ ...ONLY_TRIGGERS, threshold: { count: 3 } });
  await sheaf.report([
    ...many(2, 'a', { release: '1', timestamp: ago(MINUTE) }),
    bug('a', { release: '2' }),
  ]);
  await eventually(() => expect(receiver.calls).toHaveLength(1));
  expect(receiver.calls[0].json).toMatchObject({
    type: 'group.threshold',
    data: { group: { title: 'a', release: '2' }, trigger: { count: 3, of: 'ERRORS', minutes: 60 } },
  });
  await sheaf.close();
  const restarted = await startSheaf({ location: sheaf.location, allowPrivateWebhooks: true });
  await check(restarted);
  expect(await told(restarted)).toEqual(['threshold a']);
});

test('an episode is told of once, and ends after a whole period below the threshold', async () => {
  const { sheaf, id } = await startStill({ threshold: { count: 3, minutes: 10 } });
  const start = Date.now() - 3 * HOUR;
  async function at(minute, errors) {
    const now = start + minute * MINUTE;
    if (errors) await sheaf.report(many(errors, 'a', { timestamp: ago(0, now) }));
    await Promise.all(times(3, () => check(sheaf, now)));
    return (await queued(sheaf)).length;
  }
  const steps = [
    [0, 2],
    [11, 2],
    [12, 1],
    [20, 0],
    [25, 0],
    [26, 3],
    [35, 0],
    [46, 0],
    [47, 3],
  ];
  const counts = [];
  for (const step of steps) counts.push(await at(...step));
  expect(counts).toEqual([0, 0, 1, 1, 1, 1, 1, 1, 2]);
  await sheaf.query(UPDATE, { id, input: { threshold: null } });
  expect(await rulesOf(sheaf, 'threshold { count }')).toEqual([{ threshold: null }]);
});

test.each([
  ['its threshold is raised', [{ threshold: { count: 10 } }], 2],
  ['its filter is changed', [{ environments: ['live'] }], 2],
  ['it was off', [{ enabled: false }, { enabled: true }], 2],
  ['it is saved as it was', [{ enabled: true, digest: true, threshold: { count: 3 } }], 1],
])('a rule starts afresh only if it may have missed something: %s', async (_, inputs, alerts) => {
  const { sheaf, id } = await startStill({ threshold: { count: 3 } });
  await sheaf.configure({ separateEnvironments: false });
  await sheaf.report(many(3, 'a'));
  await check(sheaf);
  for (const input of inputs) await sheaf.query(UPDATE, { id, input });
  await sheaf.report(many(10, 'a', { environment: 'live' }));
  await check(sheaf);
  expect(await queued(sheaf)).toHaveLength(alerts);
});

test.each(['ERRORS', 'USERS'])(
  'a threshold of %s counts what passes, in open groups',
  async (of) => {
    const input = {
      environments: ['live'],
      tags: [{ name: 'team', value: 'pay' }],
      threshold: { count: 3, of },
    };
    const { sheaf } = await startStill(input);
    const passing = { environment: 'live', tags: { team: 'pay' } };
    const ofUsers = (name, more) =>
      times(3, (at) => bug(name, { ...passing, userId: `u${at}`, ...more?.(at) }));
    const [muted] = await sheaf.report([
      ...ofUsers('muted'),
      ...ofUsers('wide'),
      ...ofUsers('narrow', (at) => ({ userId: `u${at % 2}` })),
      bug('narrow', { ...passing, userId: 'earlier', timestamp: ago(61 * MINUTE) }),
      ...ofUsers('staged', () => ({ environment: 'staging' })),
      ...ofUsers('untagged', (at) => at === 0 && { tags: {} }),
    ]);
    await mutate(sheaf, 'muteGroup', { id: muted.groupId });
    await check(sheaf);
    const expected = of === 'USERS' ? ['threshold wide'] : ['threshold narrow', 'threshold wide'];
    expect((await told(sheaf)).toSorted()).toEqual(expected);
    expect((await sheaf.query(PREVIEW, { input })).alertPreview).toMatchObject({
      threshold: expected.length,
      caveats: [],
    });
  },
);

test("a spike is measured against the group's own past", async () => {
  const input = { spike: { factor: 5, minimum: 20 } };
  const { sheaf } = await startStill(input);
  await sheaf.report([
    ...['quiet', 'small'].map((name) => bug(name, { timestamp: ago(50 * HOUR) })),
    ...times(10, (hour) => many(10, 'busy', { timestamp: ago((hour + 2) * HOUR) })).flat(),
    ...['quiet', 'busy', 'new'].flatMap((name) => many(30, name)),
    ...many(19, 'small'),
  ]);
  await check(sheaf);
  expect(await queued(sheaf)).toMatchObject([
    {
      type: 'group.spike',
      data: { group: { title: 'quiet' }, trigger: { count: 30, usual: 0.02 } },
    },
  ]);
  await sheaf.report(many(30, 'busy'));
  await check(sheaf);
  expect(await told(sheaf)).toEqual(['spike quiet', 'spike busy']);
  expect((await sheaf.query(PREVIEW, { input })).alertPreview).toMatchObject({ spike: 2 });
});

test('the preview counts what really fired over a day of uneven errors', async () => {
  const input = { threshold: { count: 6, minutes: 45 }, spike: { factor: 3, minimum: 4 } };
  const { sheaf } = await startStill(input);
  let seed = 7;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  // A check just before each tick sees what was high up to then, as frequent checks would.
  const start = Math.floor(Date.now() / HOUR - 30) * HOUR;
  for (let now = start; now < start + 24 * HOUR; now += 15 * MINUTE) {
    const errors = ['a', 'b', 'c'].flatMap((name) =>
      many(random() < 0.15 ? Math.ceil(random() * 8) : 0, name, { timestamp: ago(0, now) }),
    );
    await check(sheaf, now - 1);
    if (errors.length === 0) continue;
    await sheaf.report(errors);
    await check(sheaf, now);
  }
  const types = (await queued(sheaf)).map(({ type }) => type);
  const [threshold, spike] = ['group.threshold', 'group.spike'].map(
    (one) => types.filter((type) => type === one).length,
  );
  expect(Math.min(threshold, spike)).toBeGreaterThan(4);
  expect((await sheaf.query(PREVIEW, { input })).alertPreview).toMatchObject({
    threshold,
    spike,
    caveats: [],
  });
});

test('the preview says where it had only hourly counts', async () => {
  const { sheaf } = await startStill({});
  const hour = Math.floor(Date.now() / HOUR - 5) * HOUR;
  await sheaf.report(many(12, 'a', { timestamp: ago(0, hour) }));
  await sheaf.groups();
  await sheaf.services.database.write(({ prisma }) => prisma.occurrence.deleteMany());
  const input = { threshold: { count: 10 } };
  expect((await sheaf.query(PREVIEW, { input })).alertPreview).toMatchObject({
    threshold: 1,
    caveats: [expect.stringContaining('estimated from hourly counts')],
  });
});

test('a request has room for only a few previews', async () => {
  const sheaf = await startSheaf();
  const previews = times(
    6,
    (at) => `p${at}: alertPreview(project: "default", input: {}) { total }`,
  );
  expect(await sheaf.refusal(`{ ${previews.join(' ')} }`)).toMatchObject({ limit: 'queryCost' });
});

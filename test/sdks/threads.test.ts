import { expect, onTestFinished, test, vi } from 'vitest';
import { KeyingThread } from '../../server/ingest/threads/keying-thread.js';
import { fullEnvelopeOf } from '../bench/full-envelope.js';
import { eventually } from '../support/client.js';
import { times } from '../support/errors.js';
import { createRule, pattern, rulesOf } from '../support/rules.js';
import { envelopeOf, post, startForSdks } from '../support/sdks.js';
import { mutate } from '../support/triage.js';

const TIME = new Date(Date.now() - 60_000);
const event = (message, more) => ({ message, timestamp: TIME.toISOString(), ...more });
const FULL = times(4, (serial) => fullEnvelopeOf(serial % 2, serial));

function spyOnThreads() {
  const spy = vi.spyOn(KeyingThread.prototype, 'perform');
  onTestFinished(() => spy.mockRestore());
  const results = () => spy.mock.settledResults.flatMap(({ value }) => value?.results ?? []);
  return { spy, countDone: () => results().filter(Boolean).length };
}

/** A thread is used once the project's cascade is at hand, and it is known to have no uploads. */
async function startWithThreads(intakeThreads) {
  const sheaf = await startForSdks({ intakeThreads });
  const { intake, cascades, symbolicator } = sheaf.services;
  await intake.threads.grow();
  async function send(url, body) {
    await cascades.cached(1);
    await eventually(() => expect(symbolicator.isKnownToHaveNothing(1)).toBe(true));
    const response = await post(url, body);
    return [response.status, await response.text()];
  }
  return {
    ...sheaf,
    send,
    sendEvent: (...args) => send(sheaf.envelopeUrl, envelopeOf([event(...args)])),
  };
}

async function outcomeWith(intakeThreads) {
  const sheaf = await startWithThreads(intakeThreads);
  const { send, sendEvent, envelopeUrl, storeUrl, faroUrl, otlpUrl, backtraceUrl } = sheaf;
  await createRule(sheaf, pattern('Noise', { drop: true }));
  await createRule(sheaf, pattern('No stock of ${item}'));
  const timeUnixNano = `${TIME.getTime()}000000`;
  const logRecords = [{ timeUnixNano, severityNumber: 17, body: { stringValue: 'Logged' } }];
  const answers = [];
  for (const body of [
    ...FULL,
    FULL[0],
    'no envelope',
    envelopeOf([{}, event('Half')]),
    envelopeOf([{}]),
  ])
    answers.push(await send(envelopeUrl, body));
  for (const message of ['Noise', 'No stock of tea', 'No stock of jam', 'Back again'])
    answers.push(await sendEvent(message));
  answers.push(
    await send(storeUrl, event('Stored ?password=hunter2')),
    await send(faroUrl, { exceptions: [{ type: 'E', value: 'Faro', timestamp: TIME }] }),
    await send(`${otlpUrl}/v1/logs`, { resourceLogs: [{ scopeLogs: [{ logRecords }] }] }),
    await send(backtraceUrl, {
      timestamp: Math.floor(TIME.getTime() / 1000),
      attributes: { 'error.message': 'Backtrace' },
    }),
  );
  const [{ id }] = await sheaf.groups('id', 'filter: { text: "Back again" }');
  await mutate(sheaf, 'resolveGroup', { id });
  await sendEvent('Back again', { timestamp: new Date(TIME.getTime() + 120_000).toISOString() });
  // Only the database knows of this change, as if another server had made it.
  await sheaf.services.database.write(({ prisma }) =>
    Promise.all([
      prisma.rule.deleteMany({ where: { drop: false } }),
      prisma.project.updateMany({ data: { cascadeRevision: { increment: 1 } } }),
    ]),
  );
  await sendEvent('No stock of ink');
  return {
    answers,
    stored: await sheaf.stored(),
    groups: await sheaf.groups(
      'title culprit count status latestOccurrence { captures } keys { nodes { hash explanation { parts } } }',
    ),
    dropped: await sheaf.dropped(),
    rules: await rulesOf(sheaf, 'name hitCount'),
    usage: await sheaf.query('{ projects { plugins { name usage { calls hits } } } }'),
  };
}

test('a thread changes nothing of what is answered, stored or counted', async () => {
  const { countDone } = spyOnThreads();
  const expected = await outcomeWith(0);
  expect([countDone(), expected.stored.length]).toEqual([0, 14]);
  expect(await outcomeWith(2)).toEqual(expected);
  expect(countDone()).toBeGreaterThan(10);
});

test('a thread starts under load, and its end loses no error', async () => {
  const sheaf = await startForSdks({ intakeThreads: 1 });
  const { threads } = sheaf.services.intake;
  const flood = () => post(sheaf.envelopeUrl, envelopeOf(times(250, () => event('Flood'))));
  await post(sheaf.envelopeUrl, envelopeOf([event('Flood')]));
  expect(threads.count).toBe(0);
  const { spy } = spyOnThreads();
  let floods = 0;
  const floodUntil = (count) =>
    eventually(async () => {
      expect((await flood()).status).toBe(200);
      floods += 1;
      expect(threads.count).toBe(count);
    });
  await floodUntil(1);
  await spy.mock.contexts[0].stop();
  await floodUntil(0);
  expect(await sheaf.groups('count')).toEqual([{ count: 1 + 250 * floods }]);
});

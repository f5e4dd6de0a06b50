import { GraphQLError } from 'graphql';
import { expect, test } from 'vitest';
import { BatchWriter } from '../../server/ingest/batch-writer.js';
import { WaitingErrors } from '../../server/ingest/waiting-errors.js';
import { Refusal } from '../../server/lib/refusal.js';
import { isOutage, outageRefusal } from '../../server/store/db/outage.js';
import { times } from '../support/errors.js';

const outcomes = async (requests) =>
  (await Promise.allSettled(requests)).map(({ value, reason }) => value ?? reason.code);

/** `write` gets the errors of a batch. A request is answered with its own. */
const writerOf = (write, scope = 'one project') =>
  new BatchWriter(scope, async (requests) => {
    await write(requests.flatMap(({ errors }) => errors));
    return requests.map(({ errors }) => errors);
  });

test("in a shared commit, one project's flood does not keep another waiting", async () => {
  const batches = [];
  const writer = writerOf(async (errors) => batches.push(new Set(errors)), 'all projects');
  const requests = [...times(9, () => [1, 400]), [2, 1], [3, 1]];
  await Promise.all(
    requests.map(([projectId, size]) =>
      writer.submit({ projectId, errors: Array(size).fill(projectId) }),
    ),
  );
  expect(batches).toEqual([new Set([1, 2, 3]), ...times(4, () => new Set([1]))]);
});

test('a request that cannot be stored fails alone, and the others are stored once', async () => {
  const stored = [];
  const writer = writerOf(async (items) => {
    if (items.includes(11)) throw outageRefusal(new RangeError('Out of range'));
    stored.push(...items);
  });
  const expected = times(20, (item) => [item]);
  const answers = await outcomes(
    expected.map((items) => writer.submit({ projectId: 1, errors: items })),
  );
  expect(answers).toEqual(expected.with(11, 'UNAVAILABLE'));
  expect(stored).toEqual(expected.toSpliced(11, 1).flat());
});

test('an outage fails all that wait at once, and nothing is tried again', async () => {
  let tries = 0;
  const writer = writerOf(async () => {
    tries += 1;
    throw outageRefusal({ code: '08007' });
  });
  const answers = await outcomes(
    times(5, () => writer.submit({ projectId: 1, errors: Array(500).fill(0) })),
  );
  expect([answers, tries]).toEqual([Array(5).fill('UNAVAILABLE'), 1]);
});

test('what waits is bounded across projects, and a full queue leaves room for others', async () => {
  const waiting = new WaitingErrors();
  const flood = (project) => times(30, () => waiting.hold(project, 1000, async () => []));
  const floods = times(8, flood).map(outcomes);
  expect(waiting.total).toBe(40_000);
  const taken = (await Promise.all(floods)).map((answers) => answers.filter(Array.isArray).length);
  expect(taken).toEqual([20, 10, 5, 3, 1, 1, 0, 0]);
  await outcomes([waiting.hold(1, 5, () => Promise.reject(outageRefusal({ code: '08007' })))]);
  expect(waiting.total).toBe(0);
});

test("a sender's own words about a connection do not pass for an outage", () => {
  const quote = 'Expected a level, found "Connection terminated unexpectedly".';
  const errors = [new Error(quote), new GraphQLError(quote), new Refusal('BAD_INPUT', quote)];
  expect(errors.map(isOutage)).toEqual([true, false, false]);
});

test('an outage while a batch is halved refuses only what was not stored', async () => {
  const writer = writerOf(async (items) => {
    if (items.length === 2) throw outageRefusal(new RangeError('Out of range'));
    if (items[0] === 1) throw outageRefusal({ code: '08007' });
  });
  const answers = await outcomes([
    writer.submit({ projectId: 1, errors: [0] }),
    writer.submit({ projectId: 1, errors: [1] }),
  ]);
  expect(answers).toEqual([[0], 'UNAVAILABLE']);
});

test('a batch that is ready goes to the database before the last one is answered', async () => {
  const steps = [];
  const send = (name) =>
    times(20, () => writer.submit({ projectId: 1, errors: [name] }).then(() => steps.push(name)));
  let later;
  const writer = writerOf(async ([name]) => {
    steps.push(`write ${name}`);
    later ??= send('second');
  });
  await Promise.all(send('first'));
  await Promise.all(later);
  expect(steps.indexOf('write second')).toBeLessThan(steps.indexOf('first'));
});

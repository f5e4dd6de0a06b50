import { expect, test } from 'vitest';
import { builtInPlugins } from '../../plugins/index.js';
import { cleanError } from '../../server/engine/event/clean-error.js';
import { expectExactCounts } from '../support/recount.js';
import { prune } from '../support/retention.js';
import { startSheaf } from '../support/server.js';
import { tablesWith } from '../support/tables.js';
import { finishJobs } from '../support/triage.js';

const MARKER = 'zqmarker';
const JWT = `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.${MARKER}`;
const SCRUB = 'mutation { scrubStoredErrors(project: "default") { id } }';
const setNames = (sheaf, names) =>
  sheaf.query(
    'mutation ($names: [String!]!) { setSecretNames(project: "default", names: $names) { secretNames } }',
    { names },
  );

const leaking = (n) => ({
  type: 'LoginError',
  message: `Refused user[password]=${MARKER} with ${JWT}`,
  stack: `LoginError: refused\n    at login (/app/login.js:1:2)\n    at run (/app/run.js?ssn=${MARKER}:3:4)`,
  timestamp: new Date(Date.now() - 1000 * n).toISOString(),
  tags: { region: 'eu', ssn: `${MARKER}${n}`, header: JWT },
  metadata: { request: { query_string: `code=${MARKER}${n}` }, plan: 'free' },
  breadcrumbs: [{ message: `<password>${MARKER}</password>`.padEnd(700, '.') }],
});

/** Stores an error as a release that scrubbed none of it would have. */
function storeUnscrubbed(sheaf, input) {
  const now = new Date();
  const { timestamp, ...raw } = input;
  const error = { ...cleanError({ type: 'Error', timestamp }, now, 'error'), ...raw };
  return sheaf.services.intake.reportAccepted(1, error, now);
}

test('a job scrubs every table, and errors keep their groups and counts', async () => {
  const sheaf = await startSheaf();
  for (let n = 0; n < 6; n += 1) await storeUnscrubbed(sheaf, leaking(n));
  await prune(sheaf, { keepPerGroup: 4 });
  const before = await sheaf.groups('id count');
  expect(await tablesWith(sheaf, MARKER)).toEqual(
    expect.arrayContaining(['Key', 'KeyFacet', 'Occurrence', 'Term', 'Trace']),
  );

  await setNames(sheaf, ['ssn']);
  await sheaf.query(SCRUB);
  await finishJobs(sheaf);
  expect(await tablesWith(sheaf, MARKER)).toEqual([]);
  expect(await sheaf.groups('id count')).toEqual(before);
  const [{ latestOccurrence }] = await sheaf.groups('latestOccurrence { message tags metadata }');
  expect(latestOccurrence).toEqual({
    message: 'Refused user[password]=[scrubbed] with [scrubbed]',
    tags: { region: 'eu', ssn: '[scrubbed]', header: '[scrubbed]' },
    metadata: { request: { query_string: 'code=[scrubbed]' }, plan: 'free' },
  });

  const [again] = await sheaf.report([leaking(0)]);
  expect([again.groupId, await tablesWith(sheaf, MARKER)]).toEqual([before[0].id, []]);
});

test('a known bug keeps its group through an upgrade that scrubs more of its message', async () => {
  const plugins = builtInPlugins().map((one) =>
    one.name === 'message' ? { ...one, version: 2 } : one,
  );
  const older = await startSheaf({ plugins });
  const error = {
    type: 'Error',
    message: 'Refused <password>open sesame now</password> at the gate',
  };
  const known = await storeUnscrubbed(older, error);
  await older.close();
  const sheaf = await startSheaf({ location: older.location });
  const [{ occurrenceId }] = await sheaf.report([error]);
  expect([
    known.isNewGroup,
    await sheaf.occurrence(occurrenceId, 'message group { count }'),
  ]).toEqual([
    true,
    { message: 'Refused <password>[scrubbed]</password> at the gate', group: { count: 2 } },
  ]);
});

test('tallies and look-ups are exact after the job', async () => {
  const sheaf = await startSheaf();
  for (let n = 0; n < 3; n += 1) await storeUnscrubbed(sheaf, leaking(n));
  await sheaf.query(SCRUB);
  await finishJobs(sheaf);
  await expectExactCounts(sheaf, 3);
});

test("a known bug keeps its group when a project's new name changes its message", async () => {
  const sheaf = await startSheaf();
  const error = { type: 'Error', message: 'Bad <nickname>Ada of the north</nickname> given' };
  const [known] = await sheaf.report([error]);
  expect(await setNames(sheaf, ['nickname'])).toEqual({
    setSecretNames: { secretNames: ['nickname'] },
  });
  await finishJobs(sheaf);
  const [{ groupId, occurrenceId }] = await sheaf.report([error]);
  expect([groupId, await sheaf.occurrence(occurrenceId, 'message')]).toEqual([
    known.groupId,
    { message: 'Bad <nickname>[scrubbed]</nickname> given' },
  ]);
});

test('an id that looks like a card number stays in the group of the other ids', async () => {
  const sheaf = await startSheaf();
  const ids = ['4242424242424241', '4242424242424242'];
  await sheaf.report(ids.map((id) => ({ type: 'Error', message: `No order ${id}` })));
  expect(await sheaf.groups('count')).toEqual([{ count: 2 }]);
});

test("a webhook's password is not shown, and survives an update with the shown URL", async () => {
  const sheaf = await startSheaf({ allowPrivateWebhooks: true });
  const { createWebhook } = await sheaf.query(`mutation { createWebhook(project: "default",
    input: { url: "http://ada:${MARKER}@127.0.0.1:9/a", enabled: false }) { webhook { id url } } }`);
  const { id, url } = createWebhook.webhook;
  expect(url).toBe('http://ada:***@127.0.0.1:9/a');
  const storedAfter = async (given) => {
    await sheaf.query(`mutation { updateWebhook(id: "${id}", input: { url: "${given}" }) { id } }`);
    return (await sheaf.services.database.prisma.webhook.findFirst()).url;
  };
  expect(await storedAfter(`${url}b`)).toBe(`http://ada:${MARKER}@127.0.0.1:9/ab`);
  expect(await storedAfter('http://ada:***@127.0.0.1:10/a')).not.toContain(MARKER);
});

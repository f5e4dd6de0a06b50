import { beforeEach, expect, test } from 'vitest';
import { amongBuiltIns } from '../../server/projects/plugins/installed/install-plugins.js';
import { eventually } from '../support/client.js';
import { hurryPollers } from '../support/clock.js';
import { startSheaf } from '../support/server.js';
import {
  counts,
  DOCUMENTED_START,
  ERRORS,
  LIST,
  previewOf,
  shadowOnce,
  source,
  start,
  START,
} from './shadows.js';

beforeEach(() => hurryPollers());

test('it reports on stored and live errors, changes nothing, and regroups as it said', async () => {
  const sheaf = await startSheaf();
  const [first, second] = await sheaf.report(ERRORS.slice(0, 2));
  const id = await start(sheaf, { source });
  const stored = await previewOf(sheaf, 2);
  expect(stored.merges).toEqual([]);
  expect(stored.splits[0].portions).toEqual([
    { futureTitle: 'a', count: 1, example: { id: first.occurrenceId } },
    { futureTitle: 'b', count: 1, example: { id: second.occurrenceId } },
  ]);

  await sheaf.report([ERRORS[2], ERRORS[2]]);
  expect((await previewOf(sheaf, 4)).merges).toMatchObject([
    { portions: [{ group: { title: 'No such user' } }, { group: { title: 'Disk full' } }] },
  ]);
  expect(await counts(sheaf)).toEqual([2, 2]);

  await sheaf.query(`mutation { promoteShadow(id: "${id}", regroup: true) { job { id } } }`);
  await eventually(async () => expect(await counts(sheaf)).toEqual([1, 3]));
  expect((await sheaf.query(LIST)).shadows).toEqual([]);
});

test('it enables an installed plugin, and promotion alone leaves history as it is', async () => {
  const plugins = amongBuiltIns([{ name: 'all', version: 1, key: () => ({ parts: [] }) }]);
  const sheaf = await startSheaf({ plugins, grouping: { plugins: { all: { enabled: false } } } });
  await sheaf.report(ERRORS);
  const id = await start(sheaf, { settings: { plugins: [{ name: 'all', enabled: true }] } });
  expect((await previewOf(sheaf, 3)).merges).toHaveLength(1);
  const promoted = await sheaf.query(
    `mutation { promoteShadow(id: "${id}") { project { slug } job { id } } }`,
  );
  expect(promoted.promoteShadow).toEqual({ project: { slug: 'default' }, job: null });
  await sheaf.report(ERRORS);
  expect(await counts(sheaf)).toEqual([1, 2, 3]);
});

test('a change to a matcher shows in a sample, though no key changes', async () => {
  const matcher = () => ({ add() {}, match: () => ({ id: 0, score: 1, reason: 'Always.' }) });
  const plugins = amongBuiltIns([{ name: 'eager', version: 1, matcher }]);
  const sheaf = await startSheaf({ plugins, grouping: { plugins: { eager: { enabled: false } } } });
  await sheaf.report(ERRORS);
  await start(sheaf, { settings: { plugins: [{ name: 'eager', enabled: true }] }, last: 2 });
  expect((await previewOf(sheaf, 2)).merges).toHaveLength(1);
});

test('it follows the errors of every server, and outlives the one that ran it', async () => {
  const first = await startSheaf();
  await first.report(ERRORS);
  await start(first, { source });
  await previewOf(first, 3);
  const second = await startSheaf({ location: first.location });
  await second.report(Array(120).fill(ERRORS[0]));
  await previewOf(second, 123);
  await first.close();
  await second.report(ERRORS);
  expect((await previewOf(second, 126)).splits[0].portions).toMatchObject([
    { count: 122 },
    { count: 2 },
  ]);
});

test('it starts again when the project is regrouped', async () => {
  const sheaf = await startSheaf();
  await sheaf.report(ERRORS);
  await start(sheaf, { source });
  expect((await previewOf(sheaf, 3)).splits).toHaveLength(1);
  await sheaf.query(
    'mutation ($source: String!) { registerPlugin(project: "default", source: $source) { name } }',
    { source },
  );
  await sheaf.query('mutation { regroup(project: "default") { id } }');
  const { state } = await shadowOnce(sheaf, {
    report: { preview: { examined: 3, merges: [], splits: [] } },
  });
  expect(state).toBe('RUNNING');
});

test('an old shadow finishes, and its report outlives a deleted group', async () => {
  const sheaf = await startSheaf();
  const [{ groupId }] = await sheaf.report(ERRORS);
  const change = JSON.stringify({ source });
  const data = { projectId: 1, change, afterId: 0, state: 'RUNNING', createdAt: new Date(0) };
  await sheaf.services.database.write(({ prisma }) => prisma.shadow.create({ data }));
  const { reason, report } = await shadowOnce(sheaf, { state: 'FINISHED' });
  expect([reason, report.preview.merges.length]).toEqual(['It reached its limit of 7 days.', 1]);
  await sheaf.query(`mutation { deleteGroup(id: "${groupId}") }`);
  expect(await previewOf(sheaf, 3)).toMatchObject({ merges: [], splits: [] });
});

test('bad changes, other roles and a sixth shadow are refused', async () => {
  const sheaf = await startSheaf();
  for (const change of [{}, { source: 'export default {' }, { settings: { order: ['gone'] } }])
    expect((await sheaf.refusal(START, change)).code).toBe('BAD_INPUT');
  const { id } = (await sheaf.query(DOCUMENTED_START)).startShadow;
  const discard = `mutation { discardShadow(id: "${id}") }`;
  const promote = `mutation { promoteShadow(id: "${id}") { job { id } } }`;
  const writer = sheaf.as((await sheaf.createToken('WRITE', 'default')).secret);
  for (const text of [DOCUMENTED_START, LIST, discard, promote])
    expect((await writer.refusal(text)).code).toBe('FORBIDDEN');

  for (let more = 0; more < 4; more += 1) await sheaf.query(DOCUMENTED_START);
  expect((await sheaf.refusal(DOCUMENTED_START)).code).toBe('LIMIT_EXCEEDED');
  await sheaf.query(discard);
  expect((await sheaf.query(LIST)).shadows).toHaveLength(4);
  expect((await sheaf.refusal(promote)).code).toBe('NOT_FOUND');
});

test('it runs the shape of a registered plugin, and counts its drops', async () => {
  const sheaf = await startSheaf();
  await sheaf.report(ERRORS);
  await start(sheaf, {
    source: `export default {
      name: 'mine',
      version: 1,
      shape: (error) => ({ error: { ...error, message: 'One bug' } }),
      key: ({ message }) => (message === 'One bug' ? { drop: 'Shaped.' } : null),
    };`,
  });
  expect((await previewOf(sheaf, 3)).merges).toHaveLength(1);
  const { shadows } = await sheaf.query('{ shadows(project: "default") { report { dropCount } } }');
  expect(shadows).toEqual([{ report: { dropCount: 3 } }]);
});

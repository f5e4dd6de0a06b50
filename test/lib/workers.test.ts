// The compiler does not check the path of a worker's file, so each is started here by its owner.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { proguardKind } from '../../server/artifacts/proguard/proguard-kind.js';
import { sourceMapKind } from '../../server/artifacts/source-maps/source-map-kind.js';
import { WalkThread } from '../../server/features/native/dumps/walk-thread.js';
import { LargeBodies } from '../../server/ingest/large-bodies/large-bodies.js';
import { KeyingThread } from '../../server/ingest/threads/keying-thread.js';
import { PACKAGE_ROOT } from '../../server/lib/package-root.js';
import { proposeInThread } from '../../server/projects/plugins/installed/proposing-thread.js';
import { Sandbox } from '../../server/projects/plugins/sandbox/sandbox.js';
import { openDatabase } from '../../server/store/db/database.js';
import { FEW_PAGES, SqliteReaders } from '../../server/store/db/sqlite/readers/readers.js';
import { WriterThread } from '../../server/store/db/sqlite/writer/writer-thread.js';
import { StepThread } from '../../server/store/tallies/step-thread.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { sqliteTemplate } from '../support/templates.js';

function closedAfter(owner) {
  onTestFinished(() => owner.close());
  return owner;
}

const database = async () =>
  closedAfter(await openDatabase({ dataDir: scratchFolder() }, pino({ level: 'silent' })));

const EMPTY_FILE = { id: 1, size: 0 };

const WORKERS = {
  'artifacts/proguard/worker.ts': {
    ask: async () =>
      closedAfter(proguardKind(await database()))
        .inspect(EMPTY_FILE)
        .catch(String),
    reply: expect.stringContaining('it has no line'),
  },
  'artifacts/source-maps/worker.ts': {
    ask: async () =>
      closedAfter(sourceMapKind(await database()))
        .inspect(EMPTY_FILE)
        .catch(String),
    reply: expect.stringContaining('it is empty'),
  },
  'features/native/dumps/worker.ts': {
    ask: async () => closedAfter(new WalkThread(await database(), 0)).inspect(EMPTY_FILE),
    reply: { problem: expect.stringContaining('symbol') },
  },
  'ingest/large-bodies/worker.ts': {
    ask: () => closedAfter(new LargeBodies()).read({ format: 'otlp-json', text: '{}' }, new Date()),
    reply: { receipt: expect.objectContaining({ unreadable: 0 }), errors: [] },
  },
  'ingest/threads/worker.ts': {
    ask: () => {
      const thread = new KeyingThread({ tracesCapacity: 0 });
      onTestFinished(() => thread.stop());
      return thread.perform([]);
    },
    reply: { results: [], usages: [] },
  },
  'projects/plugins/installed/proposing-worker.ts': {
    ask: () => {
      const source = "export default { name: 'a', version: 1, propose: ({ id }) => [id] }";
      const propose = proposeInThread({
        module: scratchFile('a.mjs', source),
        folder: PACKAGE_ROOT,
      });
      return propose({ id: 7 }, { signal: new AbortController().signal });
    },
    reply: [7],
  },
  'projects/plugins/sandbox/worker.ts': {
    ask: () => closedAfter(new Sandbox()).run('a', { kind: 'options', schema: '{}', options: 7 }),
    reply: [{ json: '7' }],
  },
  'store/db/sqlite/readers/worker.ts': {
    ask: () => {
      const large = { first: () => ({ page_count: FEW_PAGES + 1 }) };
      const readers = closedAfter(new SqliteReaders(scratchFile('empty.db', ''), large));
      return readers.all('SELECT 7 AS n', []);
    },
    reply: [{ n: 7 }],
  },
  'store/db/sqlite/writer/worker.ts': {
    ask: async () => {
      const writer = closedAfter(new WriterThread(scratchFile('empty.db', '')));
      await writer.ask({ kind: 'begin' });
      return writer.ask({ kind: 'all', text: 'SELECT 7 AS n', values: [] });
    },
    reply: [{ n: 7 }],
  },
  'store/tallies/worker.ts': {
    ask: () => {
      const file = scratchFile('migrated.db', sqliteTemplate());
      const backlog = { id: 1, from: 8, tallyingTo: null, talliedGroupId: null };
      return closedAfter(new StepThread({ file })).read(backlog).next();
    },
    reply: { done: false, value: expect.objectContaining({ projectId: 1, aside: [] }) },
  },
};

const SERVER = join(PACKAGE_ROOT, 'server');
const sourcesWith = (text) =>
  readdirSync(SERVER, { recursive: true, encoding: 'utf8' })
    .filter(
      (file) => file.endsWith('.ts') && readFileSync(join(SERVER, file), 'utf8').includes(text),
    )
    .toSorted();

test.each(Object.entries(WORKERS))('%s starts and replies', async (_file, { ask, reply }) => {
  expect(await ask()).toEqual(reply);
});

test('there are no other workers, and only the wrapper starts one', () => {
  const workers = [...sourcesWith('new ThreadParent'), ...sourcesWith('serveParsed((')];
  expect(new Set(workers)).toEqual(
    new Set(['artifacts/parsed-files/serve.ts', ...Object.keys(WORKERS)]),
  );
  expect(sourcesWith('node:worker_threads')).toEqual(['lib/thread-parent.ts', 'lib/thread.ts']);
});

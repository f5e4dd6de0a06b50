import { statfsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { workerData } from 'node:worker_threads';
import { SqliteConnection } from '../sqlite-connection.js';
import { WRONG_GUESS, type Failure, type Reply, type Request, type Setup } from './protocol.js';
import { whenQuiet } from './when-quiet.js';

/** Most commits change the same pages, and a checkpoint copies each of them only once. */
const LOG_PAGES = 32_000;
const PAGE_BYTES = 4096;
const PRAGMAS = [
  'synchronous = FULL',
  'foreign_keys = ON',
  // Each statement of many rows keeps an undo log, which would otherwise spill to a file.
  'temp_store = MEMORY',
  // `checkpoint` does it, after the reply.
  'wal_autocheckpoint = 0',
  // A long reader, such as a backup, makes the log grow, and a busy server is never idle to tidy it.
  `journal_size_limit = ${1.25 * LOG_PAGES * PAGE_BYTES}`,
];
const BUSY_TIMEOUT_MS = 5000;

const { file, port, replies } = workerData as Setup;
const connection = await SqliteConnection.open(file, PRAGMAS);
const { native, adapter } = connection;
const countCommit = whenQuiet(tidy);
/** Set from the first failure in a transaction until its rollback. */
let failure: Failure | undefined;

function perform(request: Request): unknown {
  // A transaction that read first would fail, not wait, if another process wrote meanwhile.
  if (request.kind === 'begin') return connection.run('BEGIN IMMEDIATE');
  if (request.kind === 'close') return adapter.dispose();
  if (!native.inTransaction) throw new Error('A statement came after its transaction.');
  if ('query' in request) return adapter[request.kind](request.query);
  if ('cells' in request) return connection.runEach(request.text, request.cells, request.width);
  if ('rows' in request) return verify(connection.all(request.text, request.values), request.rows);
  if ('values' in request)
    return connection[request.kind === 'all' ? 'all' : 'run'](request.text, request.values);
  countCommit();
  return connection.run('COMMIT');
}

function rollBack(): Failure | undefined {
  const cause = failure;
  failure = undefined;
  if (native.inTransaction) connection.run('ROLLBACK');
  // The log may be what has taken the room.
  if (/^SQLITE_(?:FULL|IOERR)/.test(String(cause?.code))) tidy();
  return cause;
}

function verify(rows: unknown[], guess: unknown[]): void {
  if (!isDeepStrictEqual(rows, guess))
    throw Object.assign(new Error('A query did not give what was guessed.'), { code: WRONG_GUESS });
}

/** Gives the reply to the last of the requests. */
async function answer(requests: Request[]): Promise<Reply> {
  try {
    // What was still unsent when a transaction was given up need not be done.
    if (requests.at(-1)?.kind === 'rollback') return { result: rollBack() };
    if (failure) return { failure };
    let result: unknown;
    for (const request of requests) result = perform(request);
    return { result: await result };
  } catch (thrown) {
    const { name, message, code, cause } = thrown as Failure;
    failure = { name, message, code, cause };
    return { failure };
  }
}

function checkpoint(): void {
  if (!native.open || native.inTransaction) return;
  try {
    const [{ log, checkpointed }] = connection.all('PRAGMA wal_checkpoint(NOOP)', []) as [
      { log: number; checkpointed: number },
    ];
    if (log >= LOG_PAGES && checkpointed < log) native.pragma('wal_checkpoint(PASSIVE)');
    // Emptying the log can take as much room again, so it must not outgrow what is left.
    const { bavail, bsize } = statfsSync(file);
    if (log * PAGE_BYTES > (bavail * bsize) / 2) tidy();
  } catch {
    // As on a full disk. The log stays valid, and the next commit reports the cause.
  }
}

/** Gives back the log's disk space and the cache's memory, unless that would mean waiting. */
function tidy(): void {
  if (!native.open || native.inTransaction) return;
  native.pragma('busy_timeout = 0');
  try {
    native.pragma('wal_checkpoint(TRUNCATE)');
    native.pragma('shrink_memory');
  } catch {
    // As on a full disk. The log stays valid, and the next commit reports the cause.
  }
  native.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
}

// Nothing in `answer` waits for the event loop, so each request is done before the next is read.
port.on('message', (requests: Request[]) => {
  void answer(requests).then((reply) => {
    port.postMessage(reply);
    Atomics.add(replies, 0, 1);
    Atomics.notify(replies, 0);
    return checkpoint();
  });
});

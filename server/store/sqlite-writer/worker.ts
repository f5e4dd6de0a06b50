import { workerData } from 'node:worker_threads';
import { SqliteConnection } from '../sqlite-connection.js';
import { getsReply, type Failure, type Reply, type Request, type Setup } from './protocol.js';

const PRAGMAS = [
  'synchronous = FULL',
  'foreign_keys = ON',
  // Each statement of many rows keeps an undo log, which would otherwise spill to a file.
  'temp_store = MEMORY',
  // Most commits change the same pages, and a checkpoint copies each of them only once.
  'wal_autocheckpoint = 5000',
  // A long reader, such as a backup, makes the log grow, and a busy server is never idle to tidy it.
  'journal_size_limit = 33554432',
];
const BUSY_TIMEOUT_MS = 5000;
const IDLE_MS = 2000;

const { file, port, replies } = workerData as Setup;
const connection = await SqliteConnection.open(file, PRAGMAS);
const { native, adapter } = connection;
const idle = setTimeout(tidy, IDLE_MS).unref();
/** Set from the first failure in a transaction until its rollback. */
let failure: Failure | undefined;

function perform(request: Request): unknown {
  // A transaction that read first would fail, not wait, if another process wrote meanwhile.
  if (request.kind === 'begin') return connection.run('BEGIN IMMEDIATE');
  if (request.kind === 'rollback') return native.inTransaction && connection.run('ROLLBACK');
  if (request.kind === 'close') return adapter.dispose();
  if (!native.inTransaction) throw new Error('A statement came after its transaction.');
  if ('query' in request) return adapter[request.kind](request.query);
  if ('cells' in request) return connection.runEach(request.text, request.cells, request.width);
  if ('values' in request)
    return connection[request.kind === 'all' ? 'all' : 'run'](request.text, request.values);
  idle.refresh();
  return connection.run('COMMIT');
}

async function answer(request: Request): Promise<Reply> {
  if (request.kind === 'rollback') failure = undefined;
  try {
    return failure ? { failure } : { result: await perform(request) };
  } catch (thrown) {
    const { name, message, code, cause } = thrown as Failure;
    failure = { name, message, code, cause };
    return { failure };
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
port.on('message', (request: Request) => {
  void answer(request).then((reply) => {
    if (!getsReply(request)) return undefined;
    port.postMessage(reply);
    Atomics.add(replies, 0, 1);
    return Atomics.notify(replies, 0);
  });
});

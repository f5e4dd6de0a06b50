import { ThreadParent } from '../../../../lib/thread-parent.js';
import type { Piece } from '../../piece.js';
import { failedWith, type Failed, type Reply, type Setup } from '../protocol.js';
import { SqliteConnection } from '../sqlite-connection.js';
import { append } from './append.js';
import { isWhole, type Request } from './protocol.js';
import { whenQuiet } from './when-quiet.js';
import { isForLackOfRoom, WriteAheadLog } from './write-ahead-log.js';

const PRAGMAS = [
  'synchronous = FULL',
  'foreign_keys = ON',
  // Each statement of many rows keeps an undo log, which would otherwise spill to a file.
  'temp_store = MEMORY',
];

const parent = new ThreadParent<Request[], Reply, Setup>();
const { file } = parent.setup;
const connection = await SqliteConnection.open(file, PRAGMAS);
const { native, adapter } = connection;
const log = new WriteAheadLog(connection, file);
const countCommit = whenQuiet(() => log.tidy());
/** Set from the first failure in a transaction until its rollback. */
let failed: Failed | undefined;

function perform(request: Request): unknown {
  // A transaction that read first would fail, not wait, if another process wrote meanwhile.
  if (request.kind === 'begin') return connection.run('BEGIN IMMEDIATE');
  if (request.kind === 'append') {
    perform({ kind: 'begin' });
    const outcomes = append(connection, request.appends);
    perform({ kind: 'commit' });
    return outcomes;
  }
  if (request.kind === 'piece') return writePiece(request.piece);
  if (request.kind === 'checkpoint') return log.checkpoint();
  if (request.kind === 'close') {
    log.tidyIfShort();
    return adapter.dispose();
  }
  if (!native.inTransaction) throw new Error('A statement came after its transaction.');
  if ('query' in request) return adapter[request.kind](request.query);
  if ('cells' in request) return connection.runEach(request.text, request.cells, request.width);
  if ('values' in request)
    return connection[request.kind === 'all' ? 'all' : 'run'](request.text, request.values);
  countCommit();
  log.reserveRoom();
  return connection.run('COMMIT');
}

function writePiece({ premise, aside, locked }: Piece): boolean {
  // The next commit that waits for the disk takes this one along.
  native.exec('PRAGMA synchronous = NORMAL');
  try {
    perform({ kind: 'begin' });
    const holds = connection.all(...premise).length > 0;
    if (holds) for (const write of [...aside, ...locked]) connection.run(...write);
    perform({ kind: 'commit' });
    return holds;
  } finally {
    if (native.inTransaction) connection.run('ROLLBACK');
    native.exec('PRAGMA synchronous = FULL');
  }
}

function rollBack(): void {
  const cause = failed?.failure;
  failed = undefined;
  if (native.inTransaction) connection.run('ROLLBACK');
  // The log may be what has taken the room.
  if (isForLackOfRoom(cause)) log.tidy();
}

/** Gives the reply to the last of the requests. */
async function answer(requests: Request[]): Promise<Reply> {
  try {
    // What was still unsent when a transaction was given up need not be done.
    if (requests.at(-1)?.kind === 'rollback') return { result: rollBack() };
    if (failed) return failed;
    let result: unknown;
    for (const request of requests) result = perform(request);
    return { result: await result };
  } catch (thrown) {
    const failure = (failed = failedWith(thrown));
    if (isWhole(requests[0])) rollBack();
    return failure;
  }
}

// Nothing in `answer` waits for the event loop, so each request is done before the next is read.
parent.onMessage((requests) => {
  void answer(requests).then((reply) => {
    parent.reply(reply);
    return log.checkpoint();
  });
});

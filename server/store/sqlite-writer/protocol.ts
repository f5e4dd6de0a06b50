import type { MessagePort } from 'node:worker_threads';
import type { Adapter } from '../sqlite-connection.js';

export interface Setup {
  file: string;
  port: MessagePort;
  /** Counts the replies, so that the other thread can sleep until the next. */
  replies: Int32Array;
}

export type Request =
  | { kind: 'all' | 'run' | 'send'; text: string; values: unknown[] }
  | { kind: 'sendEach'; text: string; cells: unknown[]; width: number }
  | { kind: 'queryRaw' | 'executeRaw'; query: Parameters<Adapter['queryRaw']>[0] }
  | { kind: 'begin' | 'commit' | 'rollback' | 'close' };

/** An error's own fields, which would be lost between threads. */
export interface Failure {
  name: string;
  message: string;
  code?: unknown;
  cause?: unknown;
}

export type Reply = { result: unknown } | { failure: Failure };

/** The failure of one that gets no reply is the reply to the next. */
export function getsReply({ kind }: Request): boolean {
  return kind !== 'begin' && kind !== 'send' && kind !== 'sendEach';
}

import type { Append } from '../../append.js';
import type { Piece } from '../../piece.js';
import type { Adapter } from '../sqlite-connection.js';

/** Each of these is a whole transaction. */
export type Whole = { kind: 'append'; appends: Append[] } | { kind: 'piece'; piece: Piece };

export type Request =
  | { kind: 'all' | 'run' | 'send'; text: string; values: unknown[] }
  | { kind: 'sendEach'; text: string; cells: unknown[]; width: number }
  | { kind: 'queryRaw' | 'executeRaw'; query: Parameters<Adapter['queryRaw']>[0] }
  | Whole
  | { kind: 'begin' | 'commit' | 'rollback' | 'checkpoint' | 'close' };

export function isWhole(request: Request | undefined): request is Whole {
  return request?.kind === 'append' || request?.kind === 'piece';
}

/** The others travel with the next one that does, and their failure is its reply. */
export function getsReply({ kind }: Request): boolean {
  return kind !== 'begin' && kind !== 'send' && kind !== 'sendEach';
}

import type { Append } from '../../append.js';
import type { Adapter } from '../sqlite-connection.js';

/** `append` is a whole transaction. */
export type Request =
  | { kind: 'all' | 'run' | 'send'; text: string; values: unknown[] }
  | { kind: 'sendEach'; text: string; cells: unknown[]; width: number }
  | { kind: 'queryRaw' | 'executeRaw'; query: Parameters<Adapter['queryRaw']>[0] }
  | { kind: 'append'; appends: Append[] }
  | { kind: 'begin' | 'commit' | 'rollback' | 'checkpoint' | 'close' };

/** The others travel with the next one that does, and their failure is its reply. */
export function getsReply({ kind }: Request): boolean {
  return kind !== 'begin' && kind !== 'send' && kind !== 'sendEach';
}

import type { MatchIndex } from 'sheaf/plugin';

export function createMessageIndex(_threshold: number): MatchIndex {
  return { add: () => undefined, match: () => null };
}

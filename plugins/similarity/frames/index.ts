import type { MatchIndex } from 'sheaf/plugin';

export function createFrameIndex(_threshold: number): MatchIndex {
  return { add: () => undefined, match: () => null };
}

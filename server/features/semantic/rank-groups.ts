import type { Embedder } from '../../engine/grouping/embedder.js';
import type { Neighbour } from './space.js';
import { roundedScore } from './vector-index.js';
import type { WordMatch } from './words/word-query.js';

/** The share of a score that meaning has. */
const MEANING_SHARE = 0.6;
/** The built-in encoder knows few words of real reports, so it only settles close calls. */
const BUILT_IN_SHARE = 0.2;
/** The best match of a rare word is never ranked below this place. */
const RESERVED_PLACE = 3;

export interface Evidence extends WordMatch {
  keyId: number;
  groupId: number;
  /** From 0 to 1. A key with no vector has none, and its words stand in. */
  meaning?: number;
}

/** Each group by its best key, best first. */
export function rankGroups(keys: Evidence[], { isBuiltIn }: Embedder): Neighbour[] {
  const meaningShare = isBuiltIn ? BUILT_IN_SHARE : MEANING_SHARE;
  const scored = keys
    .filter(({ meaning = 0, isRelated }) => isRelated || roundedScore(meaningShare * meaning) > 0)
    .map((key) => {
      const { cosine, meaning = cosine, exactness } = key;
      const blend = meaningShare * meaning + (1 - meaningShare) * cosine;
      return { ...key, blend, score: Math.max(blend, exactness) };
    })
    .sort((a, b) => b.score - a.score || b.blend - a.blend);
  const groups = new Map<number, Neighbour>();
  for (const { keyId, groupId, score } of scored)
    if (!groups.has(groupId)) groups.set(groupId, { keyId, groupId, score: roundedScore(score) });
  const ranked = [...groups.values()];

  // Among many other words, a rare one has too small a share to outweigh a sure model.
  const [rarest] = scored
    .filter((key) => key.hasRareWord)
    .sort((a, b) => b.exactness - a.exactness);
  const place = ranked.findIndex(({ groupId }) => groupId === rarest?.groupId);
  const [lifted, passed] = [ranked[place], ranked[RESERVED_PLACE - 1]];
  if (!lifted || !passed || place < RESERVED_PLACE) return ranked;
  return ranked
    .toSpliced(place, 1)
    .toSpliced(RESERVED_PLACE - 1, 0, { ...lifted, score: passed.score });
}

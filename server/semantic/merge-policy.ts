import { vetoesBetween, type Comparable } from '../grouping/vetoes.js';

/** How many of a key's nearest keys are considered as its partner. */
export const MERGE_CANDIDATES = 64;

/** Whether two keys may be merged unasked, given that their texts score high enough. */
export function mayMerge(a: Comparable, b: Comparable): boolean {
  // The model reads no frames and no causes, yet "x is undefined" in two places is two bugs.
  const unread = ({ features: { frames, causes, template } }: Comparable) =>
    JSON.stringify([frames[0], causes, template === '']);
  return vetoesBetween(a, b).length === 0 && a.features.template !== '' && unread(a) === unread(b);
}

import type { Proposal, ProposalContext, RelatedGroup, SeenGroup } from 'sheaf/plugin';
import { likenessOf } from './likeness.js';
import { symptomOf } from './symptom.js';
import { begunTogether, describeOnsets, doOverlap } from './timing.js';

/** Below this, a pair has too little in common for its timing to count. */
const LEAST_LIKENESS = 0.4;
/** The score of three or more messages of one check that differ in one word. */
const MANY_VARIANTS = 0.8;
const NEAR_IN_MEANING = 0.75;
/** The share of the doubt that is left if two began together. One deploy often brings two bugs. */
const DOUBT_LEFT = 0.6;
/** The same where three or more began together, and all say the same. */
const DOUBT_LEFT_IN_CHORUS = 0.4;

/** Scores each related group by what its errors say, where they fail and when they began. */
export function proposeByEvidence(
  group: SeenGroup,
  { related, project }: ProposalContext,
): Proposal[] {
  const own = symptomOf(group);
  const isCommonplace = own.frames.length === 0 && countPlacesNear(related) > 1;
  const pairs = related.map((other) => {
    const symptom = symptomOf(other);
    const likeness = likenessOf(own, symptom, other.meaning, doOverlap(group, other));
    // A message with no stack would join all the places that have it. Only its own turn shows how many do.
    const isBridge = symptom.frames.length > 0 ? isCommonplace : own.frames.length > 0;
    const mayMerge = likeness.isDirect ?? (symptom.diagnosis === own.diagnosis && !isBridge);
    return { other, mayMerge, ...likeness };
  });
  const variants = pairs.filter(({ isVariant }) => isVariant);
  if (variants.length > 1) for (const pair of variants) pair.score = MANY_VARIANTS;
  const alike = pairs.filter(({ score }) => score >= LEAST_LIKENESS).map(({ other }) => other);
  const together = begunTogether(group, related, new Set(alike), project);
  const isChorus =
    together.size > 1 && [...together].every((other) => symptomOf(other).wording === own.wording);
  return pairs.flatMap(({ other, mayMerge, score, reason }): Proposal[] => {
    const groupId = other.id;
    if (!together.has(other))
      return score > 0 ? [{ groupId, score, reason, isOnlySimilar: !mayMerge }] : [];
    const raised = 1 - (1 - score) * (isChorus ? DOUBT_LEFT_IN_CHORUS : DOUBT_LEFT);
    return [{ groupId, score: raised, reason: `${reason} ${describeOnsets(group, other)}` }];
  });
}

function countPlacesNear(related: RelatedGroup[]): number {
  const near = related.filter(({ meaning }) => meaning >= NEAR_IN_MEANING);
  return near.filter((other) => symptomOf(other).frames.length > 0).length;
}

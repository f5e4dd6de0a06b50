import { areAtOneLine, placeOf } from './places.js';
import type { Symptom } from './symptom.js';
import { ADDRESS, BAD_ARGUMENT } from './wording.js';

/** What two groups have in common, apart from when they began. */
export interface Likeness {
  score: number;
  reason: string;
  /** It comes from the errors themselves, and so holds whatever wraps them. */
  isDirect?: boolean;
  /** Their messages differ in one word. That is more likely a value where it has many variants. */
  isVariant?: boolean;
}

/** Most such pairs were one bug, among the planted bugs for tuning. */
const LIKELY = 0.85;
/** About half were, so it takes their timing to suggest a merge. */
const POSSIBLE = 0.6;
/** Few were, so it takes several groups that began together. */
const UNLIKELY = 0.4;
/** What is left of the score of meaning where the rest speaks against it. */
const DISCOUNTS = { reworded: 0.7, otherNames: 0.7, samePlace: 0.6, otherPlaces: 0.5 };
const LEAST_WORDS = 3;
const isDirect = true;

/** The strongest sign that two symptoms have one cause. */
export function likenessOf(a: Symptom, b: Symptom, meaning: number, doOverlap: boolean): Likeness {
  const weaker = [byMeaning(a, b, meaning), sameKind(a, b)];
  const signs = [sameFailure(a, b), ...(doOverlap ? [sameOutage(a, b), sameValue(a, b)] : [])];
  return [...signs, ...weaker]
    .filter((sign) => sign !== undefined)
    .reduce((best, sign) => (sign.score > best.score ? sign : best));
}

/** One line fails in one way, and the keys differ in its callers or in a value that no mask knows. */
function sameFailure(a: Symptom, b: Symptom): Likeness | undefined {
  if (a.type !== b.type || a.isBare || b.isBare || !areAtOneLine(a, b)) return undefined;
  if (a.message === b.message) {
    const reason = `They fail in ${placeOf(a)} with the same message.`;
    const mayBlameCaller = a.isFixedText || BAD_ARGUMENT.test(a.message);
    return { score: mayBlameCaller ? POSSIBLE : LIKELY, reason, isDirect };
  }
  const isOneCheck = a.isThrownByHelper || areAtOneLine(a, b, 1);
  if (a.kind === 'missing value' || !isOneCheck || !differByOneValue(a, b)) return undefined;
  const reason = `They fail in ${placeOf(a)} with messages that differ in one word.`;
  return { score: POSSIBLE, reason, isDirect, isVariant: true };
}

function sameOutage(a: Symptom, b: Symptom): Likeness | undefined {
  if (a.kind !== 'unreachable' || a.type !== b.type || a.message !== b.message) return undefined;
  if (!ADDRESS.test(a.message) && a.client !== b.client) return undefined;
  const reason = 'In the same period, they fail to reach a service with the same message.';
  return { score: LIKELY, reason, isDirect };
}

function sameValue({ missing: a }: Symptom, { missing: b }: Symptom): Likeness | undefined {
  if (a.producer && a.producer === b.producer) {
    const reason = `In the same period, they fail on what ${a.producer}() returned.`;
    return { score: LIKELY, reason, isDirect };
  }
  if (!a.name || a.name !== b.name || (a.producer && b.producer)) return undefined;
  const reason = `In the same period, they fail because "${a.name}" has no value.`;
  return { score: POSSIBLE, reason, isDirect };
}

/** A plain word, such as a user's name. A name from the code, or a number, would say what is wrong. */
function differByOneValue(a: Symptom, b: Symptom): boolean {
  const [first, second] = [a.message.split(/\s+/), b.message.split(/\s+/)];
  if (first.length !== second.length || first.length < LEAST_WORDS) return false;
  const differing = first.flatMap((word, at) => (word === second[at] ? [] : [word, second[at]]));
  return differing.length === 2 && differing.every((word = '') => /^\p{Ll}+[:,.]?$/u.test(word));
}

function byMeaning(a: Symptom, b: Symptom, meaning: number): Likeness {
  const near = 'Their types and messages are near in meaning';
  const weakened = (discount: number, but: string) => ({
    score: meaning * discount,
    reason: `${near}, ${but}.`,
  });
  if (a.frames.length > 0 && b.frames.length > 0) {
    if (areAtOneLine(a, b)) return weakened(DISCOUNTS.samePlace, `and both fail in ${placeOf(a)}`);
    if (!areReworded(a, b))
      return weakened(DISCOUNTS.otherPlaces, 'though they fail in different places');
    const reason = `${placeOf(a)} and ${placeOf(b)} say much the same in other words.`;
    return { score: meaning * DISCOUNTS.reworded, reason };
  }
  if (hasOwn(a.names, b.names) && hasOwn(b.names, a.names))
    return weakened(DISCOUNTS.otherNames, 'though they name different things');
  if (a.kind === 'missing value' && a.kind === b.kind)
    return weakened(DISCOUNTS.otherNames, 'as those of most missing values are');
  return { score: meaning, reason: `${near}.` };
}

/** Two sentences that the application wrote, and not one sentence with other words in its gaps. */
function areReworded(a: Symptom, b: Symptom): boolean {
  const isWritten = (one: Symptom) => one.isOwn && !one.isBare && one.kind !== 'missing value';
  if (!isWritten(a) || !isWritten(b) || a.type !== b.type) return false;
  const haveSameNames = !hasOwn(a.names, b.names) && !hasOwn(b.names, a.names);
  const areBuiltApart = a.words[0] !== b.words[0] && a.words.length !== b.words.length;
  return haveSameNames && areBuiltApart && placeOf(a) !== placeOf(b);
}

function hasOwn(names: string[], others: string[]): boolean {
  return names.some((name) => !others.includes(name));
}

function sameKind(a: Symptom, b: Symptom): Likeness | undefined {
  if (!a.kind || a.kind !== b.kind) return undefined;
  return a.kind === 'unreachable'
    ? { score: POSSIBLE, reason: 'Both fail to reach a service.' }
    : { score: UNLIKELY, reason: 'Both fail on a missing value.' };
}

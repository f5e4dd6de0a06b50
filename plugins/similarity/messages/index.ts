import type { Candidate, MatchIndex } from 'sheaf/plugin';
import {
  compare,
  describe,
  generalize,
  overlapOf,
  scoreOf,
  templateOf,
  type Comparison,
} from './compare.js';
import { isElsewhere, Patterns, queryOf, type Pattern, type Query } from './patterns.js';
import { isWord } from './tokens.js';

/** A pattern beside a query: one comparison for the error and one for each cause. */
interface Pairing {
  pattern: Pattern;
  comparisons: Comparison[];
}

/** So many messages that differ in one plain word, at one place, show that a value stands there. */
const VARIANTS_OF_A_VALUE = 6;
const FEWEST_WORDS_TO_LEARN = 4;
const LEAST_OVERLAP = 0.5;
/** The best score of a key that is near but does not match. */
const FAR_CEILING = 0.8;
/** The same for one that fails elsewhere: the runtime words unrelated faults alike. */
const ELSEWHERE_CEILING = 0.45;
const DIFFERENCES_SHOWN = 3;

/** Matches keys whose frames are equal and whose messages differ only in values. */
export function createMessageIndex(threshold: number): MatchIndex {
  const patterns = new Patterns();

  function bestFor(query: Query): (Pairing & { score: number }) | undefined {
    const pairings = patterns
      .inScope(query)
      .flatMap((pattern) => pair(pattern, query, threshold) ?? []);
    return [...pairings, ...learnFrom(pairings)]
      .map((pairing) => ({ ...pairing, score: matchScore(pairing, query) }))
      .filter(({ score }) => score > 0 && score >= threshold)
      .toSorted((a, b) => b.score - a.score || a.pattern.id - b.pattern.id)[0];
  }

  return {
    add(key) {
      const query = queryOf(key);
      // The match may be another matcher's, which says nothing about the message.
      const best =
        key.matchedId !== undefined && patterns.get(key.matchedId) ? bestFor(query) : undefined;
      if (best && best.pattern.id === key.matchedId)
        patterns.revise(best.pattern, best.comparisons.map(generalize), query);
      else patterns.add(key.id, query);
    },
    match(probe) {
      const best = bestFor(queryOf(probe));
      if (!best) return null;
      const [template] = best.comparisons.map(generalize);
      // A placeholder stands for a type that a minifier named.
      const type = probe.features.type.replace(/^<\w+>$/, '');
      const title = [type, template].filter(Boolean).join(': ');
      return { id: best.pattern.id, score: best.score, reason: reasonFor(best), title };
    },
    near(probe, limit) {
      const query = queryOf(probe);
      return patterns
        .anywhere(query, limit)
        .flatMap((pattern) => nearness(pattern, query, threshold) ?? [])
        .toSorted((a, b) => b.score - a.score || a.id - b.id)
        .slice(0, limit);
    },
  };
}

function pair(
  pattern: Pattern,
  { templates }: Pick<Query, 'templates'>,
  leastScore = 0,
): Pairing | undefined {
  // A pairing whose causes differ cannot match, but still counts as a variant to learn from.
  const comparisons = templates.flatMap(
    (template, index) =>
      compare(templateOf(pattern.texts[index] ?? ''), template, index === 0 ? leastScore : 0) ?? [],
  );
  return comparisons.length === templates.length ? { pattern, comparisons } : undefined;
}

function matchScore({ comparisons }: Pairing, { hasFrames }: Query): number {
  return Math.min(...comparisons.map((comparison) => scoreOf(comparison, hasFrames)));
}

/** Judges again the pairings that differ in one word, where enough of them do so at one place. */
function learnFrom(pairings: Pairing[]): Pairing[] {
  const byPlace = new Map<number, Pairing[]>();
  for (const {
    pattern,
    comparisons: [own, ...causes],
  } of pairings) {
    const edit = own?.edits.length === 1 ? own.edits[0] : undefined;
    if (!own || edit?.verdict !== 'wording') continue;
    if (edit.probeEnd - edit.probeStart !== 1 || edit.knownEnd - edit.knownStart !== 1) continue;
    if (own.probe.tokens.filter(({ shape }) => isWord(shape)).length < FEWEST_WORDS_TO_LEARN)
      continue;
    const learned: Comparison = {
      ...own,
      edits: [{ ...edit, verdict: 'a position known to vary' }],
    };
    const variants = byPlace.get(edit.probeStart) ?? [];
    byPlace.set(edit.probeStart, [...variants, { pattern, comparisons: [learned, ...causes] }]);
  }
  return [...byPlace.values()].filter((variants) => variants.length >= VARIANTS_OF_A_VALUE).flat();
}

/** A key that would match keeps that score; the others rank by the tokens that they share. */
function nearness(pattern: Pattern, query: Query, threshold: number): Candidate | undefined {
  const isInScope = pattern.scope === query.scope;
  const pairing = pair(pattern, isInScope ? query : { templates: query.templates.slice(0, 1) });
  if (!pairing) return undefined;
  const score = isInScope ? matchScore(pairing, query) : 0;
  if (score > 0 && score >= threshold) return { id: pattern.id, score, reason: reasonFor(pairing) };
  const overlap =
    pairing.comparisons.reduce((sum, each) => sum + overlapOf(each), 0) /
    pairing.comparisons.length;
  if (overlap < LEAST_OVERLAP) return undefined;
  const reason = reasonFor(pairing) + (isInScope ? '' : ' The types, codes or frames differ.');
  const ceiling = isElsewhere(pattern, query) ? ELSEWHERE_CEILING : FAR_CEILING;
  return { id: pattern.id, score: overlap * ceiling, reason };
}

function reasonFor({ comparisons }: Pairing): string {
  const differences = comparisons.flatMap(describe);
  if (differences.length === 0) return 'The messages are equal apart from masked values.';
  const more = differences.length - DIFFERENCES_SHOWN;
  return `The messages differ in ${differences.slice(0, DIFFERENCES_SHOWN).join(', ')}${more > 0 ? ` and ${more} more` : ''}.`;
}

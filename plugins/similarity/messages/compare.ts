import { differencesBetween, type Difference } from './differences.js';
import { COSTS, judge, type Verdict } from './judge.js';
import { isWord, tokenize, VALUE, WILDCARD, type Token } from './tokens.js';

export interface Template {
  text: string;
  tokens: Token[];
}

export interface Edit extends Difference {
  verdict: Verdict;
}

export interface Comparison {
  known: Template;
  probe: Template;
  edits: Edit[];
}

/** More shared tokens than this excuse nothing: a library's boilerplate can run to paragraphs. */
const MOST_EVIDENCE = 16;
/** One stack with two messages is often a shared client or rethrow helper with two bugs. */
const STRICTNESS_WITH_FRAMES = 1.5;
const EXCERPT = 40;

export function templateOf(text: string): Template {
  return { text, tokens: tokenize(text) };
}

export function compare(known: Template, probe: Template): Comparison | undefined {
  const shapes = ({ tokens }: Template, start: number, end: number) =>
    tokens.slice(Math.max(0, start), end).map(({ shape }) => shape);
  const edits = differencesBetween(known.tokens, probe.tokens)?.map((difference) => ({
    ...difference,
    verdict: judge({
      known: shapes(known, difference.knownStart, difference.knownEnd),
      probe: shapes(probe, difference.probeStart, difference.probeEnd),
      after: shapes(probe, difference.probeEnd, difference.probeEnd + 2),
      before: shapes(probe, difference.probeStart - 3, difference.probeStart).toReversed(),
    }),
  }));
  return edits && { known, probe, edits };
}

function weightOf(tokens: Token[]): number {
  return tokens.filter(({ shape }) => shape === VALUE || isWord(shape)).length;
}

/** One less the weighted edit distance for each token; 0 where a word that diagnoses differs. */
export function scoreOf({ known, probe, edits }: Comparison, hasFrames: boolean): number {
  if (edits.length === 0) return 1;
  const cost = edits.reduce((sum, edit) => {
    const size = Math.max(edit.knownEnd - edit.knownStart, edit.probeEnd - edit.probeStart);
    return sum + COSTS[edit.verdict] * (edit.verdict === 'wording' ? size : 1);
  }, 0);
  const evidence = Math.min(
    MOST_EVIDENCE,
    Math.max(1, weightOf(known.tokens), weightOf(probe.tokens)),
  );
  return Math.max(0, 1 - (cost * (hasFrames ? STRICTNESS_WITH_FRAMES : 1)) / evidence);
}

/** The share of their tokens that two templates have in common, whatever the others mean. */
export function overlapOf({ known, probe, edits }: Comparison): number {
  const total = weightOf(known.tokens) + weightOf(probe.tokens);
  const lost = edits.reduce(
    (sum, edit) => sum + weightOf(probe.tokens.slice(edit.probeStart, edit.probeEnd)),
    0,
  );
  return total === 0 ? Number(edits.length === 0) : (2 * (weightOf(probe.tokens) - lost)) / total;
}

function excerpt({ text, tokens }: Template, start: number, end: number): string {
  if (start === end) return 'nothing';
  const passage = text.slice(tokens[start]?.start, tokens[end - 1]?.end);
  return `“${passage.length > EXCERPT ? `${passage.slice(0, EXCERPT)}…` : passage}”`;
}

/** Each difference in words, such as `a value (“true” and “false”)`. */
export function describe({ known, probe, edits }: Comparison): string[] {
  return edits.map(
    (edit) =>
      `${edit.verdict} (${excerpt(known, edit.knownStart, edit.knownEnd)} and ${excerpt(probe, edit.probeStart, edit.probeEnd)})`,
  );
}

/** The known template with a wildcard wherever the probe has another value. */
export function generalize({ known, edits }: Comparison): string {
  return edits.reduceRight((text, { knownStart, knownEnd, verdict }) => {
    if (knownStart === knownEnd || verdict === 'punctuation' || verdict === 'singular and plural')
      return text;
    return (
      text.slice(0, known.tokens[knownStart]?.start) +
      WILDCARD +
      text.slice(known.tokens[knownEnd - 1]?.end)
    );
  }, known.text);
}

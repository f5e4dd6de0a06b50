import type { Probe } from 'sheaf/plugin';
import { hashOf, Postings } from '../postings.js';
import { templateOf, type Template } from './compare.js';
import { isValue, isWord, VALUE } from './tokens.js';

/** A key that matched none, with what has been learned from those that matched it. */
export interface Pattern {
  id: number;
  /** Only keys of one scope may match: the same kind, frames and clues. */
  scope: string;
  /** The error's template, then those of its causes. */
  texts: string[];
  /** Its number in the postings of scoped terms, unless it is among the first of its scope. */
  listing: number | undefined;
}

/** A probe, tokenized once for all its comparisons. */
export interface Query {
  scope: string;
  templates: Template[];
  hasFrames: boolean;
}

/** Most stacks have a message or two. Those need no terms in the index. */
const FEW = 3;
const CANDIDATES = 8;
/** Of a long message, this many words from each end are indexed. */
const END_WORDS = 16;
const QUARTERS = [0, 1, 2, 3];

export function queryOf({ kind, features: { frames, template, causes, site } }: Probe): Query {
  // Two hashes stand in for the frames, which would be most of a pattern's memory.
  const stack = site
    ? JSON.stringify([site.frames, site.clues, site.madeUpNames])
    : frames.join('\n');
  return {
    // A joined string is one piece, where a concatenated one would keep all its parts.
    scope: [hashOf(stack), hashOf(stack, stack.length), kind].join(' '),
    templates: [template, ...causes.map((cause) => cause.template)].map(templateOf),
    hasFrames: frames.length > 0,
  };
}

/** Whether a probe has frames, and the pattern has others or none. */
export function isElsewhere(pattern: Pattern, query: Query): boolean {
  const stackOf = ({ scope }: Pattern | Query) => scope.split(' ', 2).join(' ');
  return query.hasFrames && stackOf(pattern) !== stackOf(query);
}

/** The words and values of a query, in order. */
function wordsOf({ templates }: Query): string[] {
  const words: string[] = [];
  for (const { tokens } of templates) {
    for (const { shape } of tokens) {
      if (isValue(shape)) words.push(VALUE);
      else if (isWord(shape)) words.push(shape);
    }
  }
  return words.length > 2 * END_WORDS
    ? [...words.slice(0, END_WORDS), ...words.slice(-END_WORDS)]
    : words;
}

/**
 * Pairs of neighbouring words, and the message without each of its quarters. Where all words and
 * pairs are common, the latter still find a pattern that differs in one place.
 */
function scopedTerms(query: Query): number[] {
  const words = wordsOf(query);
  const seed = hashOf(query.scope);
  const pairs = [...words, ''].map((word, index) =>
    hashOf(word, hashOf(words[index - 1] ?? '', seed)),
  );
  const remainders = QUARTERS.map((quarter) =>
    words.reduce(
      (hash, word, index) =>
        Math.floor((index * QUARTERS.length) / words.length) === quarter
          ? hash
          : hashOf(word, hash),
      seed + quarter,
    ),
  );
  return [...pairs, ...remainders];
}

function looseTerms(query: Query): number[] {
  return wordsOf(query)
    .filter(isWord)
    .map((word) => hashOf(word.toLowerCase()));
}

/** All patterns, and the few that are worth comparing with a query. */
export class Patterns {
  readonly #byId = new Map<number, Pattern>();
  readonly #firstOfScope = new Map<string, Pattern[]>();
  readonly #scoped = new Postings<Pattern>();
  readonly #loose = new Postings<Pattern>();

  get(id: number): Pattern | undefined {
    return this.#byId.get(id);
  }

  add(id: number, query: Query): void {
    const first = this.#firstOfScope.get(query.scope) ?? [];
    const pattern: Pattern = {
      id,
      scope: first[0]?.scope ?? query.scope,
      texts: query.templates.map(({ text }) => text),
      listing: undefined,
    };
    this.#byId.set(id, pattern);
    this.#loose.add(pattern, looseTerms(query));
    if (first.length < FEW) this.#firstOfScope.set(pattern.scope, first.concat(pattern));
    else pattern.listing = this.#scoped.add(pattern, scopedTerms(query));
  }

  /** Gives a pattern new texts, and lists it again, so that one in use is not crowded out. */
  revise(pattern: Pattern, texts: string[], query: Query): void {
    pattern.texts = texts;
    if (pattern.listing === undefined) return;
    this.#scoped.list(pattern.listing, scopedTerms({ ...query, templates: texts.map(templateOf) }));
  }

  inScope(query: Query): Pattern[] {
    const first = this.#firstOfScope.get(query.scope) ?? [];
    if (first.length < FEW) return first;
    const others = this.#scoped.best(scopedTerms(query), CANDIDATES);
    return [...first, ...others.filter(({ scope }) => scope === query.scope)];
  }

  anywhere(query: Query, limit: number): Pattern[] {
    return [
      ...new Set([
        ...this.inScope(query),
        ...this.#loose.best(looseTerms(query), limit + CANDIDATES),
      ]),
    ];
  }
}

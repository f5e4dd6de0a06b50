import type { RuleDraft } from '../index.js';
import { matcherOf } from './matcher-of.js';
import {
  isPlaceholder,
  isSpecific,
  mayVary,
  NAME,
  outlineMessage,
  outlineUrl,
  patternOf,
  type Outline,
} from './outline.js';

/** One stored error. */
export interface Sample {
  groupId: number;
  /** Set where environments are kept apart. */
  environment?: string;
  type?: string;
  message?: string;
  url?: string;
  /** Where it was thrown, as what and with what causes. Errors that differ in this are taken for different bugs. */
  origin: string;
}

export interface Suggestion {
  rule: RuleDraft;
  noise: number;
  groupIds: number[];
  examples: string[];
}

interface Kind {
  format: RuleDraft['format'];
  field: 'message' | 'url';
  outline(text: string): Outline;
  /** A plain word becomes a placeholder once it has had this many values. */
  fewestValues: number;
  mayVary(outline: Outline, place: number): boolean;
  isSpecific(outline: Outline): boolean;
  scopeOf(sample: Sample): string;
  noiseOf(samples: Sample[]): number;
}

const distinct = <Value>(samples: Sample[], read: (sample: Sample) => Value) => [
  ...new Set(samples.map(read)),
];

const KINDS: Kind[] = [
  {
    format: 'trackjs-message',
    field: 'message',
    outline: outlineMessage,
    fewestValues: 3,
    // The first word says what failed, and a word after "property" or "reading" names the bug.
    mayVary: (outline, place) =>
      place > 0 &&
      mayVary(outline[place] ?? '') &&
      !NAMES_THE_BUG.test(outline.slice(Math.max(0, place - 4), place).join('')),
    // Groups with the very same message were parted by their stacks, and rightly.
    isSpecific: (outline) => outline.some(isPlaceholder) && isSpecific(outline),
    scopeOf: ({ origin }) => origin,
    noiseOf: (samples) =>
      distinct(samples, ({ groupId }) => groupId).length -
      distinct(samples, ({ environment }) => environment).length,
  },
  {
    format: 'trackjs-url',
    field: 'url',
    outline: outlineUrl,
    // A site has a handful of fixed pages under one folder, but no dozen.
    fewestValues: 12,
    mayVary: (outline, place) => place > 2 && outline[place] !== '/',
    isSpecific: (outline) => outline.slice(1).some((part) => part !== '/' && !isPlaceholder(part)),
    scopeOf: () => '',
    noiseOf: (samples) => distinct(samples, ({ url }) => url).length - 1,
  },
];

const NAMES_THE_BUG =
  /\b(?:reading|setting|property|attribute|method|function|variable|name|column|field|table|relation|constraint|module|class|type|argument)\W*$/i;

/** Each of these is run over all samples, so their number bounds the time. */
const MOST_CANDIDATES = 200;
const MOST_EXAMPLES = 5;

type Pause = () => Promise<void> | undefined;

interface Searchable {
  sample: Sample;
  /** Holds each spelling that a pattern is tried on, for a quick first test. */
  searched: string;
}

interface Candidate {
  outline: Outline;
  members: Sample[];
}

/** Patterns for the samples, most noise first. It awaits `pause` between small pieces of work. */
export async function suggest(samples: Sample[], pause: Pause) {
  const suggestions: Suggestion[] = [];
  for (const kind of KINDS) {
    const own = samples.filter((sample) => sample[kind.field]);
    const ranked = (await candidatesOf(kind, own, pause))
      .filter(({ outline }) => kind.isSpecific(outline))
      .map((candidate) => ({ ...candidate, noise: kind.noiseOf(candidate.members) }))
      .filter(({ noise }) => noise > 0)
      .toSorted((a, b) => b.noise - a.noise);
    const searchable = own.map((sample) => ({
      sample,
      searched: `Uncaught ${sample.type}: ${sample[kind.field]}`,
    }));
    const covered = new Set<Sample>();
    for (const candidate of ranked.slice(0, MOST_CANDIDATES)) {
      if (candidate.members.some((sample) => covered.has(sample))) continue;
      await pause();
      const suggestion = verify(kind, candidate, searchable);
      if (!suggestion) continue;
      suggestions.push(suggestion);
      for (const sample of candidate.members) covered.add(sample);
    }
  }
  return suggestions.toSorted((a, b) => b.noise - a.noise);
}

/** The samples that share an outline, and those whose outlines differ in one word. */
async function candidatesOf(kind: Kind, samples: Sample[], pause: Pause) {
  const exact = new Map<string, Candidate & { scope: string }>();
  for (const sample of samples) {
    await pause();
    const outline = kind.outline(sample[kind.field] ?? '');
    const scope = kind.scopeOf(sample);
    const identity = `${scope}\0${outline.join('')}`;
    const candidate = exact.get(identity) ?? { outline, scope, members: [] };
    candidate.members.push(sample);
    exact.set(identity, candidate);
  }
  const near = new Map<string, { place: number; alike: Candidate[] }>();
  for (const candidate of exact.values()) {
    await pause();
    const { outline, scope } = candidate;
    const whole = outline.join('');
    let start = 0;
    for (const [place, piece] of outline.entries()) {
      const end = start + piece.length;
      if (!isPlaceholder(piece) && kind.mayVary(outline, place)) {
        const identity = `${scope}\0${whole.slice(0, start)}\0${whole.slice(end)}`;
        const family = near.get(identity) ?? { place, alike: [] };
        family.alike.push(candidate);
        near.set(identity, family);
      }
      start = end;
    }
  }
  const widened = [...near.values()]
    .filter(({ alike }) => alike.length >= kind.fewestValues)
    .map(({ place, alike }) => ({
      outline: alike[0]?.outline.with(place, NAME) ?? [],
      members: alike.flatMap(({ members }) => members),
    }));
  return [...exact.values(), ...widened];
}

/** A placeholder matches any text, so a pattern may reach past the samples that it was made from. */
function verify(
  kind: Kind,
  { outline, members }: Candidate,
  all: Searchable[],
): Suggestion | undefined {
  const source = patternOf(outline);
  const rule = { name: source, format: kind.format, source };
  const matches = matcherOf(rule);
  const literals = source.split(/\$\{[^}]*\}/);
  const intended = new Set(members);
  const groupIds = new Set(members.map(({ groupId }) => groupId));
  const matched: Sample[] = [];
  for (const { sample, searched } of all) {
    if (!literals.every((literal) => searched.includes(literal))) continue;
    if (!matches({ type: sample.type, [kind.field]: sample[kind.field] })) continue;
    const isKin = kind.field === 'message' && groupIds.has(sample.groupId);
    if (!intended.has(sample) && !isKin) return undefined;
    matched.push(sample);
  }
  const noise = kind.noiseOf(matched);
  if (noise <= 0) return undefined;
  return {
    rule,
    noise,
    groupIds: distinct(matched, ({ groupId }) => groupId),
    examples: distinct(matched, (sample) => sample[kind.field] ?? '').slice(0, MOST_EXAMPLES),
  };
}

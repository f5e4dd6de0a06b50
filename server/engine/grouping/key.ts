import type { KeyValues } from './key-values.js';
import type { Features, Match } from './matcher.js';
import type { IgnoredFrame, Marks } from './plugin.js';

export type Outcome =
  'shaped' | 'dropped' | 'keyed' | 'refined' | 'matched' | 'overruled' | 'passed' | 'failed';

/** What one plugin said about an error. */
export interface Step {
  plugin: string;
  version: number;
  outcome: Outcome;
  reason?: string;
  /** The parts of a verdict that was overruled. */
  parts?: string[];
}

export interface Matching {
  match?: Match & { plugin: string };
  steps: Step[];
}

/** What a change of grouping has left on a stored key. */
export interface Carried {
  /** Its errors get other keys now, and its home is theirs. Its hash is free for a new bug. */
  isSuperseded?: boolean;
  /** The status that its group had when a regrouping superseded it. */
  statusThen?: string;
  /** A regrouping took all the errors of its home, and merged that away. It comes back with the key. */
  isHomeEmptied?: boolean;
  /** By the digest of a trail: the older key that such errors go on having, or 0 for this one. */
  formerKeys?: Record<string, number>;
}

export interface Explanation {
  carried?: Carried;
  plugin: string;
  version: number;
  parts: string[];
  ignoredFrames: IgnoredFrame[];
  /** Every plugin that was asked, in order. */
  steps: Step[];
  /** Set where a matcher attached the key to an earlier one. */
  match?: { plugin: string; keyId: number; score: number; reason: string };
}

export interface Key {
  hash: string;
  /** Set where environments are kept apart. */
  environment?: string;
  title: string;
  culprit?: string;
  explanation: Explanation;
  features: Features;
  /** Set where a matcher asks for some. */
  values?: KeyValues;
  /** False for a key that a person or a sender chose: matchers never touch it. */
  isMatchable: boolean;
  targetGroupId?: number;
  /** These two are about the one error, and may differ between errors with this key. */
  isDropped?: boolean;
  marks?: Marks;
}

/** Adds what the matchers said of an unknown key to its explanation. */
export function withMatching(explanation: Explanation, { match, steps }: Matching): Explanation {
  return {
    ...explanation,
    steps: [...explanation.steps, ...steps],
    match: match && {
      plugin: match.plugin,
      keyId: match.id,
      score: match.score,
      reason: match.reason,
    },
  };
}

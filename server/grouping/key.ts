import type { Features } from './matcher.js';
import type { IgnoredFrame } from './plugin.js';

export type Outcome = 'keyed' | 'refined' | 'matched' | 'passed' | 'failed';

/** What one plugin said about an error. */
export interface Step {
  plugin: string;
  version: number;
  outcome: Outcome;
  reason?: string;
}

export interface Explanation {
  plugin: string;
  version: number;
  parts: string[];
  ignoredFrames: IgnoredFrame[];
  /** Every plugin that was asked, in order. */
  steps: Step[];
}

export interface Key {
  hash: string;
  /** Set where environments are kept apart. */
  environment?: string;
  title: string;
  culprit?: string;
  explanation: Explanation;
  features: Features;
  /** False for a key that a person or a sender chose: matchers never touch it. */
  isMatchable: boolean;
}

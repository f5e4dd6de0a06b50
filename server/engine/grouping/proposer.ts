import type { ErrorEvent } from '../event/error-event.js';
import type { Features } from './matcher.js';

/** A stored group, as the `propose` hook sees it. */
export interface SeenGroup {
  /** The group's number. */
  id: number;
  title: string;
  culprit?: string;
  /** Such as `OPEN`, as in the API. */
  status: string;
  count: number;
  firstSeen: Date;
  lastSeen: Date;
  /** Those of its first key. */
  features: Features;
  /** The first error of that key, unless none is stored any more. */
  sample?: ErrorEvent;
}

export interface RelatedGroup extends SeenGroup {
  /** The cosine of the two groups' vectors. It is 0 unless this one is among the nearest. */
  meaning: number;
}

/** Its figures are those of the group's environment. */
export interface SeenProject {
  slug: string;
  /** When its first group began. */
  firstSeen: Date;
  /** How often a group has begun lately, which says how likely two are to begin together by chance. */
  newGroupsPerDay: number;
}

export interface ProposalContext<Options = unknown> {
  options: Options;
  project: SeenProject;
  /** The groups of its environment that are nearest in meaning, then those that began nearest in time. */
  related: RelatedGroup[];
  /** Aborts when the hook's time is up. */
  signal: AbortSignal;
}

/** A suggestion to merge the group with another. A person decides. */
export interface Proposal {
  /** Any group of the same project and environment. */
  groupId: number;
  /** From 0 to 1. */
  score: number;
  /** Why, in a sentence or two. */
  reason: string;
  /** Lists the group as similar, and suggests no merge. */
  isOnlySimilar?: boolean;
}

export type Propose<Options = unknown> = (
  group: SeenGroup,
  context: ProposalContext<Options>,
) => Promise<Proposal[] | null | undefined> | Proposal[] | null | undefined;

/** When and for how long a plugin's `propose` runs. */
export interface Proposing {
  /**
   * `created`, the default, runs it once for each new group, and stores what it proposes. `asked`
   * runs it whenever someone asks for clusters or similar groups, and suits only a quick hook.
   */
  when?: 'created' | 'asked';
  /** For one call. */
  limitMs?: number;
}

export const PROPOSING_MS = { usual: 30_000, least: 100, most: 300_000 };

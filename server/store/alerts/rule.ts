import { rankOf, type Level } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { allOf, anyOf, sql, type Sql } from '../db/sql.js';
import { occurrenceCondition } from '../occurrences/occurrence-filter.js';
import type { Term } from '../occurrences/terms.js';
import { HOUR_MS } from '../tallies/hours.js';

export const GROUP_EVENTS = [
  'group.created',
  'group.regressed',
  'group.threshold',
  'group.spike',
] as const;

export type GroupEvent = (typeof GROUP_EVENTS)[number];

/** An empty list lets every error pass. */
export interface AlertFilter {
  environments: string[];
  levels: Level[];
  tags: Term[];
}

export interface Threshold {
  count: number;
  of: 'ERRORS' | 'USERS';
  minutes: number;
}

export interface Spike {
  factor: number;
  minimum: number;
}

/** What a webhook is told of, besides its switches. */
export interface AlertRule extends AlertFilter {
  /** 0 ignores none. */
  ignoreOlderThanHours: number;
  digest: boolean;
  threshold: Threshold | null;
  spike: Spike | null;
}

/** What a webhook does that an older format stored. */
export const PLAIN_RULE: AlertRule = {
  environments: [],
  levels: [],
  tags: [],
  ignoreOlderThanHours: 0,
  digest: false,
  threshold: null,
  spike: null,
};

export function ruleOf({ rule }: { rule: string | null }): AlertRule {
  // Only the store writes it, once it has been checked.
  return rule === null ? PLAIN_RULE : (JSON.parse(rule) as AlertRule);
}

export function hasFilter({ environments, levels, tags }: AlertFilter): boolean {
  return environments.length + levels.length + tags.length > 0;
}

export function leavesOutErrors(rule: AlertRule): boolean {
  return hasFilter(rule) || rule.ignoreOlderThanHours > 0;
}

/** On a row of occurrences or of hourly tallies. The tallies know no tags. */
export function hasEnvironmentAndLevel(row: Sql, { environments, levels }: AlertFilter): Sql {
  return allOf([
    environments.length > 0 && anyOf(environments.map((name) => sql`${row}.environment = ${name}`)),
    levels.length > 0 && anyOf(levels.map((level) => sql`${row}.level = ${rankOf(level)}`)),
  ]);
}

/** On the occurrence `o`. */
export function passesFilter(session: Session, filter: AlertFilter): Sql {
  const hasTags = occurrenceCondition(session, { tags: filter.tags });
  return allOf([hasEnvironmentAndLevel(sql`o`, filter), hasTags]);
}

/** On the occurrence `o`. Its age is taken at its arrival, so a backlog of alerts loses none. */
export function isFresh({ dialect }: Session, { ignoreOlderThanHours: hours }: AlertRule): Sql {
  if (hours === 0) return sql`TRUE`;
  return sql`${dialect.millisecondsOf(sql`o."receivedAt"`)} - ${dialect.millisecondsOf(sql`o.timestamp`)}
    <= CAST(${hours * HOUR_MS} AS BIGINT)`;
}

/** On the occurrence `o`. */
export function passesRule(session: Session, rule: AlertRule): Sql {
  return allOf([passesFilter(session, rule), isFresh(session, rule)]);
}

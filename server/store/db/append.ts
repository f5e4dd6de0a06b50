// Appending stores errors of known bugs, for any number of projects, in one commit. Each database
// has its own form of it. SQLite's thread loads this file, so it imports only types.
import type { Columns } from '../occurrences/occurrence-codec.js';
import type { DropReason } from '../projects/drops.js';

export interface AppendedError {
  keyHash: string;
  traceHash: string | undefined;
  columns: Columns;
  /** The rules that it matched. */
  ruleIds: number[] | undefined;
  /** Set where it is to be counted, and not stored. */
  drop: { reason: DropReason; ruleId?: number } | undefined;
}

/** The errors of one request. They are stored all or none, and no two have the same sender's id. */
export interface Append {
  projectId: number;
  /** That of the cascade which gave the keys. */
  cascadeRevision: number;
  receivedAt: Date;
  errors: AppendedError[];
  /** Traces are large and mostly stored already, so they are given only after `new trace`. */
  traces?: AppendedTrace[];
}

/** It is stored, unless an upload that its errors lacked has arrived since. */
export interface AppendedTrace {
  hash: string;
  content: string;
  needs: { kind: string; name: string; isMet: boolean }[];
}

/** Both are unset for an error that was dropped. */
export interface AppendedPlace {
  occurrenceId?: number;
  groupId?: number;
}

/**
 * `unusual`: one of its errors needs more than appending, or its cascade is out of date.
 * `new trace`: all that it lacks is a stored trace. `locked`: another transaction had its project.
 * In these cases none of its errors was stored.
 */
export type AppendOutcome = AppendedPlace[] | 'unusual' | 'new trace' | 'locked';

/**
 * Selects the `id` and `groupId` of the key `k`, if more errors change nothing about it but figures. Its
 * group then has errors, no split, and no status that an error could end.
 */
export function selectUsualKey(isWanted: string): string {
  const isWhole = (group: string) => `coalesce(${group}."splitIds", '[]') = '[]'`;
  return `SELECT k.id, k."groupId" FROM "Key" k CROSS JOIN "Group" g
    WHERE ${isWanted} AND g.id = k."groupId"
      AND g.count <> 0 AND ${isWhole('g')}
      AND (g.status = 'OPEN' OR (g.status <> 'RESOLVED' AND g.invariants IS NULL))
      AND (k."homeId" = g.id OR (SELECT ${isWhole('home')} FROM "Group" home WHERE home.id = k."homeId"))
      AND substr(k.explanation, 1, 11) <> '{"carried":'`;
}

/** The columns of an occurrence that come from the error itself. */
export const ERROR_COLUMNS = [
  'senderId',
  'timestamp',
  'level',
  'app',
  'release',
  'environment',
  'userId',
  'groupedUrl',
  'captures',
  'tags',
  'words',
  'details',
  'deflated',
] as const satisfies (keyof Columns)[];

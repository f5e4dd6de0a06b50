import { z } from 'zod';
import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import { addCounts } from '../tallies/counts.js';
import { hourOf } from '../tallies/hours.js';

/** These codes are stored, so they never change. */
export const DROP_REASONS = [
  'RULE',
  'PLUGIN',
  'REFUSED',
  'TOO_LARGE',
  'RATE_LIMITED',
  'UNAVAILABLE',
  'CLIENT_RATE_LIMITED',
  'CLIENT_OVERFLOWED',
  'CLIENT_FAILED',
  'CLIENT_FILTERED',
] as const;
export type DropReason = (typeof DROP_REASONS)[number];

export interface Drops {
  reason: DropReason;
  ruleId?: number;
  at: Date;
  count: number;
}

/** Adds to the entry with the same hour, reason and rule. */
export function sumDrops(sums: Map<string, Drops>, drops: Drops): void {
  const identity = `${hourOf(drops.at)} ${drops.reason} ${drops.ruleId}`;
  sums.set(identity, { ...drops, count: drops.count + (sums.get(identity)?.count ?? 0) });
}

export function countDrops(transaction: ProjectTransaction, all: Iterable<Drops>): Promise<void> {
  const sums = new Map<string, Drops>();
  for (const drops of all) sumDrops(sums, drops);
  const projectId = transaction.project.id;
  return addCounts(
    transaction,
    'DropHour',
    [...sums.values()].map(({ reason, ruleId = 0, at, count }) => {
      return { projectId, hour: hourOf(at), reason, ruleId, count };
    }),
  );
}

const dropRow = z.object({
  projectId: integer,
  hour: integer,
  reason: z.enum(DROP_REASONS),
  ruleId: integer,
  count: integer,
});

export type DropHour = z.output<typeof dropRow>;

/** Oldest first. */
export function listDrops(
  session: Session,
  projectIds: number[],
  firstHour: number,
  hours: number,
) {
  return session.all(
    sql`SELECT * FROM "DropHour" WHERE "projectId" IN ${session.list(projectIds)}
      AND hour >= ${firstHour} AND hour < ${firstHour + hours}
      ORDER BY hour, reason, "ruleId"`,
    dropRow,
  );
}

import { z } from 'zod';
import { limitExceeded } from '../../../../lib/limits.js';
import { Refusal } from '../../../../lib/refusal.js';
import type { Buckets } from '../../../../store/tallies/frequency.js';
import { DAY_MS, HOUR_MS } from '../../../../store/tallies/hours.js';
import { timeArgument } from '../scalars.js';

/** Room for a day of minutes. */
const MOST_BUCKETS = 1500;
/** Weeks start on Monday, and 1970 started on a Thursday. */
const FIRST_MONDAY_MS = 4 * DAY_MS;

const bucketSize = z.enum(['MINUTE', 'HOUR', 'DAY', 'WEEK']);

const SIZES: Record<z.output<typeof bucketSize>, { widthMs: number; usualCount: number }> = {
  MINUTE: { widthMs: 60_000, usualCount: 60 },
  HOUR: { widthMs: HOUR_MS, usualCount: 24 },
  DAY: { widthMs: DAY_MS, usualCount: 30 },
  WEEK: { widthMs: 7 * DAY_MS, usualCount: 12 },
};

/** The whole buckets that cover the period that `frequency` was asked for. */
export function bucketsOf(args: { bucket?: unknown; since?: unknown; until?: unknown }): Buckets {
  const { widthMs, usualCount } = SIZES[bucketSize.parse(args.bucket ?? 'HOUR')];
  const since = timeArgument(args.since, 'since')?.getTime();
  const until = timeArgument(args.until, 'until')?.getTime() ?? Date.now() + 1;
  if (since !== undefined && since >= until) {
    throw new Refusal('BAD_INPUT', 'since: use a time before `until`, which is now by default.');
  }
  const startOf = (ms: number) =>
    Math.floor((ms - FIRST_MONDAY_MS) / widthMs) * widthMs + FIRST_MONDAY_MS;
  const endMs = startOf(until - 1) + widthMs;
  const count = since === undefined ? usualCount : (endMs - startOf(since)) / widthMs;
  if (count > MOST_BUCKETS) {
    throw limitExceeded('buckets', MOST_BUCKETS, `The period has ${count} buckets: use wider ones`);
  }
  return { startMs: endMs - count * widthMs, widthMs, count };
}

/** What `frequency` adds to a query's cost. Bad arguments are left for its resolver to refuse. */
export function bucketCost(argument: (name: string) => unknown): number {
  const [bucket, since, until] = ['bucket', 'since', 'until'].map(argument);
  try {
    return bucketsOf({ bucket, since, until }).count;
  } catch {
    return 1;
  }
}

import type { DropReason } from '../../../store/projects/drops.js';
import { fieldsIn, listIn, type Fields } from '../loose.js';

/** How many errors an SDK says that it did not deliver, by reason. */
export type ClientDrops = Partial<Record<DropReason, number>>;

/** Any other reason is a failure to send. */
const REASONS = new Map<unknown, DropReason>([
  ['ratelimit_backoff', 'CLIENT_RATE_LIMITED'],
  ...['queue_overflow', 'cache_overflow', 'buffer_overflow', 'backpressure'].map(
    (reason) => [reason, 'CLIENT_OVERFLOWED'] as const,
  ),
  ...['before_send', 'event_processor', 'sample_rate', 'ignored'].map(
    (reason) => [reason, 'CLIENT_FILTERED'] as const,
  ),
]);
/** Reports count spans, logs and sessions too. */
const ERROR_CATEGORIES = new Set<unknown>(['error', 'default', 'security']);
/** For one reason in one request. An ingest key is public, and sums must stay exact. */
const MOST_COUNTED = 1_000_000;

export function addClientReport(drops: ClientDrops, report: Fields): void {
  for (const { reason, category, quantity } of listIn(report.discarded_events).map(fieldsIn)) {
    if (!ERROR_CATEGORIES.has(category) || typeof quantity !== 'number' || !(quantity >= 1))
      continue;
    const ours = REASONS.get(reason) ?? 'CLIENT_FAILED';
    drops[ours] = Math.min((drops[ours] ?? 0) + Math.floor(quantity), MOST_COUNTED);
  }
}

import { scrubProse } from '../secrets/scrub.js';
import { cleanMetadata, type Allowance } from './clean-context.js';
import type { Breadcrumb } from './error-event.js';
import type { BreadcrumbInput } from './error-input.js';
import { readLevel } from './level.js';
import { SIZES } from './sizes.js';
import { readTimestamp } from './timestamp.js';
import type { Trimmer } from './trimmer.js';

const FIELD = 'breadcrumbs';

/** Keeps the latest that fit, as they are the nearest to the error. */
export function cleanBreadcrumbs(
  all: BreadcrumbInput[] | null | undefined,
  trimmer: Trimmer,
): Breadcrumb[] | undefined {
  if (!all?.length) return undefined;
  const allowance: Allowance = {
    field: FIELD,
    size: SIZES.breadcrumbText,
    room: SIZES.breadcrumbText,
  };
  const kept: Breadcrumb[] = [];
  for (const { timestamp, category, level, message, data } of all
    .slice(-SIZES.breadcrumbs)
    .toReversed()) {
    if (allowance.room <= 0) break;
    const text = message ? trimmer.text(FIELD, message, SIZES.url, scrubProse) : undefined;
    allowance.room -= text?.length ?? 0;
    kept.push({
      timestamp: readTimestamp(timestamp)?.getTime(),
      category: category ? trimmer.text(FIELD, category, SIZES.label, scrubProse) : undefined,
      level: level ? readLevel(level) : undefined,
      message: text,
      data:
        data === null || data === undefined ? undefined : cleanMetadata(data, trimmer, allowance),
    });
  }
  if (kept.length < all.length) {
    trimmer.note(FIELD, `truncated from ${all.length} to the latest ${kept.length} entries`);
  }
  return kept.toReversed();
}

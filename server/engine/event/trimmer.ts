import type { Adjustment } from './error-event.js';
import { SIZES } from './sizes.js';
import { storableText, truncate } from './text.js';

const MOST_ADJUSTMENTS = 20;
/** At least so much more than is kept is scrubbed. A value may be megabytes long. */
const MARGIN = 4096;
/** Past so much in one error, further values are kept short. */
const MOST_READ = 400_000;

const asItIs = (text: string) => text;

/** Fits one error's values to their sizes, and keeps the record of what it changed. */
export class Trimmer {
  readonly adjustments: Adjustment[] = [];

  #read = 0;

  note(field: string, reason: string): void {
    if (this.adjustments.length < MOST_ADJUSTMENTS) this.adjustments.push({ field, reason });
  }

  /** Scrubs before the last cut, which could hide from the scrubber what marks a secret as one. */
  text(field: string, value: string, wanted: number, scrub = asItIs, cut = truncate) {
    const isSpent = this.#read > MOST_READ;
    const size = isSpent ? Math.min(wanted, SIZES.label) : wanted;
    const read = cut(value, size + (isSpent ? SIZES.label : Math.max(size, MARGIN)));
    this.#read += read.length;
    const whole = scrub(storableText(read));
    if (whole.length <= size && read === value) return whole;
    const length = whole.length + value.length - read.length;
    this.note(field, `truncated from ${length} to ${size} characters`);
    return cut(whole, size);
  }

  list<Item>(field: string, items: Item[], size: number): Item[] {
    if (items.length <= size) return items;
    this.note(field, `truncated from ${items.length} to ${size} entries`);
    return items.slice(0, size);
  }
}

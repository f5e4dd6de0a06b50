// What a threshold and a spike mean. The checks and the preview both go by this file.
import type { AlertRule, Threshold } from '../../../store/alerts/rule.js';
import { HOUR_MS, HOURS_A_DAY } from '../../../store/tallies/hours.js';

export const MINUTE_MS = 60_000;
export const LONGEST_MINUTES = HOURS_A_DAY * 60;
const SPIKE_MINUTES = 60;
const PAST_HOURS = 7 * HOURS_A_DAY;

/** A group is high while it has `count` errors or users in the last `minutes`. */
export interface Trigger extends Threshold {
  event: 'group.threshold' | 'group.spike';
  /** Of a spike: it must also have so many times its usual errors. */
  factor?: number;
}

export function triggersOf({ threshold, spike }: AlertRule): Trigger[] {
  const triggers: Trigger[] = [];
  if (threshold) triggers.push({ ...threshold, event: 'group.threshold' });
  if (spike) {
    const { minimum: count, factor } = spike;
    triggers.push({ event: 'group.spike', of: 'ERRORS', minutes: SPIKE_MINUTES, count, factor });
  }
  return triggers;
}

export function periodMsOf({ minutes }: Trigger): number {
  return minutes * MINUTE_MS;
}

/** An episode is over if its group was last high before this. So one that hovers is told of once. */
export function episodesEndBefore(trigger: Trigger, nowMs: number): number {
  return nowMs - periodMsOf(trigger);
}

/** A week of whole hours before a spike's period: from `first` up to, and without, `end`. */
export function pastHoursAt(nowMs: number): { first: number; end: number } {
  const end = Math.floor((nowMs - SPIKE_MINUTES * MINUTE_MS) / HOUR_MS);
  return { first: end - PAST_HOURS, end };
}

/** The errors of an average hour of that past. Unset for a group that is too young to have one. */
export function usualOf(pastErrors: number, firstSeenMs: number, nowMs: number) {
  const { first, end } = pastHoursAt(nowMs);
  const hours = end - Math.max(first, Math.floor(firstSeenMs / HOUR_MS));
  return hours > 0 ? pastErrors / hours : undefined;
}

/** The figure from which a group is high. */
export function neededFor({ count, factor }: Trigger, usual: number | undefined): number {
  return factor === undefined ? count : Math.max(count, factor * (usual ?? Infinity));
}

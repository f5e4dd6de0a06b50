// Plays one group's past errors through a trigger, as the checks would have met them.
import { HOUR_MS } from '../../../store/tallies/hours.js';
import {
  episodesEndBefore,
  neededFor,
  pastHoursAt,
  periodMsOf,
  usualOf,
  type Trigger,
} from './trigger.js';

/** One error, or an estimate of several. */
export interface Moment {
  timeMs: number;
  errors: number;
  /** Unset in an estimate, where each error is taken to be another user's. */
  userId?: string | null;
}

/** A group's errors by the hour. */
export class GroupHours {
  readonly #firstHour: number;
  readonly #firstSeenMs: number;
  /** For each hour, the errors before it. */
  readonly #before = [0];

  /** `counts` has one for each hour from `firstHour` to the present one. */
  constructor(firstHour: number, counts: number[], firstSeenMs: number) {
    this.#firstHour = firstHour;
    this.#firstSeenMs = firstSeenMs;
    let sum = 0;
    for (const count of counts) this.#before.push((sum += count));
  }

  between(first: number, end: number): number {
    const before = (hour: number) =>
      this.#before[Math.min(Math.max(0, hour - this.#firstHour), this.#before.length - 1)] ?? 0;
    return before(end) - before(first);
  }

  neededAt(trigger: Trigger, timeMs: number): number {
    const { first, end } = pastHoursAt(timeMs);
    return neededFor(trigger, usualOf(this.between(first, end), this.#firstSeenMs, timeMs));
  }

  /** False if the hours alone show that it was never high. */
  mayBeHigh(trigger: Trigger, first: number, end: number): boolean {
    const reach = Math.ceil(periodMsOf(trigger) / HOUR_MS);
    for (let hour = first; hour < end; hour += 1) {
      if (this.between(hour - reach, hour + 1) >= this.neededAt(trigger, hour * HOUR_MS))
        return true;
    }
    return false;
  }

  /** Spreads each hour's errors evenly over it, or over as much of it as has passed. */
  estimate(trigger: Trigger, first: number, nowMs: number): Moment[] {
    const moments: Moment[] = [];
    for (let hour = first; hour * HOUR_MS < nowMs; hour += 1) {
      const count = this.between(hour, hour + 1);
      const lengthMs = Math.min(HOUR_MS, nowMs - hour * HOUR_MS);
      const parts = Math.min(count, Math.ceil(lengthMs / periodMsOf(trigger)));
      for (let part = 0; part < parts; part += 1) {
        const timeMs = hour * HOUR_MS + Math.floor((part * lengthMs) / parts);
        moments.push({ timeMs, errors: Math.round(count / parts) });
      }
    }
    return moments;
  }
}

/** What is usual changes on the hour, so a spike can begin or end there without any error. */
function withHourEnds(moments: Moment[], nowMs: number): Moment[] {
  const ends = new Set(moments.map(({ timeMs }) => (Math.floor(timeMs / HOUR_MS) + 1) * HOUR_MS));
  return [
    ...moments,
    ...[...ends].filter((ms) => ms <= nowMs).map((timeMs) => ({ timeMs, errors: 0 })),
  ];
}

/** Gives the time at which each episode began. */
export function replay(
  trigger: Trigger,
  past: Moment[],
  hours: GroupHours,
  nowMs: number,
): number[] {
  const moments = (trigger.factor === undefined ? past : withHourEnds(past, nowMs)).toSorted(
    (a, b) => a.timeMs - b.timeMs,
  );
  const periodMs = periodMsOf(trigger);
  const errorsByUser = new Map<string, number>();
  let figure = 0;
  function count({ errors, userId }: Moment, sign: 1 | -1): void {
    if (trigger.of === 'ERRORS' || userId === undefined) figure += sign * errors;
    else if (userId !== null) {
      const had = errorsByUser.get(userId) ?? 0;
      errorsByUser.set(userId, had + sign);
      if (had === 0 || had + sign === 0) figure += sign;
    }
  }

  const beginnings: number[] = [];
  let lastHighMs = -Infinity;
  let isHigh = false;
  let oldest = 0;
  for (const moment of moments) {
    const { timeMs } = moment;
    // It stays high after its last error, until enough of them have left the period.
    for (
      let old = moments[oldest];
      old && old.timeMs + periodMs <= timeMs;
      old = moments[++oldest]
    ) {
      if (isHigh) lastHighMs = old.timeMs + periodMs;
      count(old, -1);
      isHigh &&= figure >= hours.neededAt(trigger, lastHighMs);
    }
    count(moment, 1);
    const wasHigh: boolean = isHigh;
    isHigh = figure >= hours.neededAt(trigger, timeMs);
    if (isHigh && !wasHigh && lastHighMs < episodesEndBefore(trigger, timeMs))
      beginnings.push(timeMs);
    if (isHigh || wasHigh) lastHighMs = timeMs;
  }
  return beginnings;
}

import { pace } from '../../../lib/pace.js';
import { readErrorTimes, readHours } from '../../../store/alerts/history.js';
import { listRecentGroups, type Period } from '../../../store/alerts/recent-counts.js';
import type { AlertFilter } from '../../../store/alerts/rule.js';
import type { Session } from '../../../store/db/session.js';
import { HOUR_MS, hourOf } from '../../../store/tallies/hours.js';
import { GroupHours, replay, type Moment } from './replay.js';
import { pastHoursAt, periodMsOf, type Trigger } from './trigger.js';

const GROUPS_PER_READ = 100;
const MOST_HOUR_ROWS = 500_000;
/** Errors are read one by one up to these bounds, and are otherwise estimated from the hours. */
const MOST_ERRORS = 200_000;
const MOST_ERRORS_PER_READ = 20_000;

export interface EpisodeCount {
  count: number;
  /** How many groups were judged by their hours alone. */
  estimated: number;
  /** How many were not looked at. */
  skipped: number;
}

/** Counts the episodes that began in a past period. */
export async function countEpisodes(
  session: Session,
  projectId: number,
  filter: AlertFilter,
  trigger: Trigger,
  { since, until }: Period,
): Promise<EpisodeCount> {
  // What came just before decides whether an episode was under way already.
  const first = Math.floor((since.getTime() - 2 * periodMsOf(trigger)) / HOUR_MS);
  const end = hourOf(until) + 1;
  const firstHour = trigger.factor === undefined ? first : pastHoursAt(first * HOUR_MS).first;
  const firstSeen = await listRecentGroups(session, projectId, {
    ...trigger,
    since,
    statuses: ['OPEN', 'RESOLVED'],
  });
  const left = [...firstSeen.keys()];
  const found = { count: 0, estimated: 0 };
  let [hourRows, errorsLeft] = [0, MOST_ERRORS];

  while (left.length > 0 && hourRows < MOST_HOUR_ROWS) {
    const ids = left.splice(0, GROUPS_PER_READ);
    const rows = await readHours(session, ids, filter, firstHour);
    hourRows += rows.length;
    const counts = new Map(ids.map((id) => [id, Array<number>(end - firstHour).fill(0)]));
    for (const [id, hour, count] of rows)
      counts.get(id)?.fill(count, hour - firstHour, hour - firstHour + 1);
    const busy = [...counts]
      .map(([id, byHour]) => {
        const hours = new GroupHours(firstHour, byHour, firstSeen.get(id) ?? 0);
        return { id, hours, size: hours.between(first, end) };
      })
      .filter(({ hours }) => hours.mayBeHigh(trigger, first, end))
      .sort((a, b) => a.size - b.size);

    const read = new Map<number, Moment[]>();
    let room = Math.min(errorsLeft, MOST_ERRORS_PER_READ);
    for (const { id, size } of busy) {
      if ((room -= size) < 0) break;
      errorsLeft -= size;
      read.set(id, []);
    }
    const period = { since: new Date(first * HOUR_MS), until: new Date(end * HOUR_MS) };
    const errors = await readErrorTimes(session, [...read.keys()], filter, period);
    for (const [id, timeMs, userId] of errors) read.get(id)?.push({ timeMs, errors: 1, userId });

    for (const { id, hours, size } of busy) {
      await pace();
      const stored = read.get(id);
      // Retention may have pruned errors that the hours still count.
      const isWhole = stored && (filter.tags.length > 0 || stored.length >= size);
      if (!isWhole) found.estimated += 1;
      const moments = isWhole ? stored : hours.estimate(trigger, first, until.getTime());
      const beginnings = replay(trigger, moments, hours, until.getTime());
      found.count += beginnings.filter((ms) => ms >= since.getTime()).length;
    }
  }
  return { ...found, skipped: left.length };
}

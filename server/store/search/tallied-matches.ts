// Counts the errors that meet a filter from their keys' tallies, which also know those that were pruned.
import { rankOf } from '../../engine/event/level.js';
import type { Session } from '../db/session.js';
import { allOf, anyOf, join, quoted, sql, type Sql } from '../db/sql.js';
import {
  isEmpty,
  occurrenceCondition,
  type OccurrenceFilter,
} from '../occurrences/occurrence-filter.js';
import { isPrunedIn } from '../occurrences/stored-counts.js';
import { USER_TERM, type Term } from '../occurrences/terms.js';
import { LEVEL_FACET, tagFacet } from '../tallies/facets.js';
import { HOUR_MS, hourOf } from '../tallies/hours.js';
import { mayBeUntallied, talliedCount } from '../tallies/key-terms.js';
import { readingsOf } from './pieces.js';
import type { Titles } from './titles.js';

const HOURLY = ['release', 'environment', 'app'] as const;
/** The level of a row of hours whose errors were pruned before the rest of it was kept. */
const UNKNOWN_LEVEL = -1;

export interface Match {
  count: number;
  isExact: boolean;
}

export interface TallyPlan {
  /** Whether the tallies of the key `k` have the answer. Unset where all keys' do. */
  isAnswered?: Sql;
  /** How many of its errors are known to match. */
  sure: Sql;
  /** Counts of pruned errors that may, each with the share that is taken to. */
  unsure: [count: Sql, share: number][];
}

/** Whether the hours' tallies answer the filter for every key. */
export function isHourly(filter: OccurrenceFilter): boolean {
  const hourly = Object.fromEntries(
    [...HOURLY, 'level', 'since', 'until'].map((name) => [name, null]),
  );
  return isEmpty({ ...filter, ...hourly, groupId: undefined });
}

interface Asking {
  /** Its times hold all errors that meet the filter. */
  span: OccurrenceFilter;
  titles: Titles;
  /** Any count above 0 will do for a key that has a match. */
  isRough?: boolean;
}

export function planTallies(
  session: Session,
  filter: OccurrenceFilter,
  asking: Asking,
): TallyPlan | undefined {
  const { since, until, level, release, environment, app, pieces, groupId: _id, ...finer } = filter;
  const hourly = { level, release, environment, app };
  if (isEmpty(finer)) {
    const words = pieces?.flatMap((piece) => readingsOf(piece).words) ?? [];
    const isAnswered = asking.titles.with(words)?.keys;
    if (words.length > 0 && !isAnswered) return undefined;
    return { isAnswered, ...countInHours(session, hourly, { since, until }, asking) };
  }
  const { userId, groupedUrl, tags, ...untallied } = finer;
  const [term, ...others]: Term[] = [
    ...(typeof userId === 'string' ? [{ name: USER_TERM, value: userId }] : []),
    ...(typeof groupedUrl === 'string' ? [{ name: 'groupedUrl', value: groupedUrl }] : []),
    ...(tags ?? []).map(({ name, value }) => ({ name: tagFacet(name), value })),
  ];
  if (!term || others.length > 0 || !isEmpty({ ...untallied, ...hourly, since, until, pieces }))
    return undefined;
  const sure = sql`coalesce(${talliedCount(term)}, 0)`;
  return { isAnswered: sql`NOT ${mayBeUntallied(term)}`, sure, unsure: [] };
}

/** How many of a key's errors meet the filter, if it has at most one condition. */
function countOfAllTime(filter: OccurrenceFilter): Sql | undefined {
  const count = (name: string, value: string) => sql`coalesce(${talliedCount({ name, value })}, 0)`;
  const counts = HOURLY.flatMap((name) =>
    typeof filter[name] === 'string' ? count(name, filter[name]) : [],
  );
  if (filter.level?.length)
    counts.push(
      join(
        [...new Set(filter.level)].map((level) => count(LEVEL_FACET, level)),
        ' + ',
      ),
    );
  return counts.length > 1 ? undefined : (counts[0] ?? sql`k.count`);
}

function countInHours(
  session: Session,
  hourly: OccurrenceFilter,
  period: OccurrenceFilter,
  { span, isRough }: Asking,
): Omit<TallyPlan, 'isAnswered'> {
  const ofAllTime = countOfAllTime(hourly);
  if (ofAllTime && isEmpty(period)) return { sure: ofAllTime, unsure: [] };
  const isWanted = allOf([
    ...HOURLY.map((name) => {
      const value = hourly[name];
      // An empty value stands for none in the table, and no error has it.
      return typeof value === 'string' && (value ? sql`h.${quoted(name)} = ${value}` : sql`FALSE`);
    }),
    !!hourly.level?.length && anyOf(hourly.level.map((level) => sql`h.level = ${rankOf(level)}`)),
  ]);
  const hours = (first: number, end: number, condition = isWanted) =>
    sql`FROM "KeyHour" h WHERE h."keyId" = k.id AND h.hour >= ${first} AND h.hour < ${end} AND ${condition}`;
  const tallied = (...range: Parameters<typeof hours>) =>
    sql`(SELECT coalesce(sum(h.count), 0) ${hours(...range)})`;
  const stored = (from: number, to: number) =>
    sql`(SELECT count(*) FROM "Occurrence" o WHERE o."keyId" = k.id
      AND ${occurrenceCondition(session, { ...hourly, since: new Date(from), until: new Date(to) })})`;

  const { from, to, first, end, edges } = divide(period);
  const within = divide(span);
  const wholeHours = hours(
    Math.max(first, hourOf(new Date(within.from))),
    Math.min(end, Math.ceil(within.to / HOUR_MS)),
  );
  // An hour that the period cuts through is counted from its stored errors.
  const cut = edges
    .filter((edge) => edge.to > within.from && edge.from < within.to)
    .map((edge) => {
      const hour = hourOf(new Date(edge.from));
      const ofHour = tallied(hour, hour + 1);
      const isPruned = isPrunedIn({ since: new Date(edge.from), until: new Date(edge.to) });
      const pruned = sql`${ofHour} - ${stored(hour * HOUR_MS, (hour + 1) * HOUR_MS)}`;
      return {
        sure: sql`CASE WHEN ${ofHour} > 0 OR ${isPruned} THEN ${stored(edge.from, edge.to)} ELSE 0 END`,
        unsure: [
          sql`CASE WHEN ${isPruned} THEN ${pruned} ELSE 0 END`,
          (edge.to - edge.from) / HOUR_MS,
        ] as const,
      };
    });
  const unknown = tallied(
    hourOf(new Date(from)),
    Math.ceil(to / HOUR_MS),
    sql`h.level = ${UNKNOWN_LEVEL}`,
  );
  const isInside = allOf([
    !ofAllTime && sql`FALSE`,
    period.since && sql`k."firstSeen" >= ${period.since}`,
    period.until && sql`k."lastSeen" < ${period.until}`,
  ]);
  const unlessInside = (count: Sql, inside = sql`0`) =>
    sql`CASE WHEN ${isInside} THEN ${inside} ELSE ${count} END`;
  const unsure: TallyPlan['unsure'] = cut.map(({ unsure: [count, share] }) => [
    unlessInside(count),
    share,
  ]);
  if (!isEmpty(hourly))
    unsure.push([unlessInside(sql`CASE WHEN ${isPrunedIn(period)} THEN ${unknown} ELSE 0 END`), 0]);
  const inEdges = join([sql`0`, ...cut.map(({ sure }) => sure)], ' + ');
  if (!isRough) {
    const sure = sql`(SELECT coalesce(sum(h.count), 0) ${wholeHours}) + ${inEdges}`;
    return { sure: unlessInside(sure, ofAllTime), unsure };
  }
  // With only a start, the key's last error is a match.
  const isKnown = isEmpty({ ...hourly, until: period.until })
    ? sql`NOT (${isPrunedIn(period)})`
    : sql`FALSE`;
  const sure = sql`CASE WHEN ${isKnown} THEN 1 ELSE coalesce((SELECT h.count ${wholeHours} LIMIT 1), ${inEdges}) END`;
  return { sure: unlessInside(sure, ofAllTime), unsure };
}

const END_OF_TIME = Date.UTC(9999, 0);

/** A period's whole hours, from `first` up to `end`, and what is left at its edges. */
function divide({ since, until }: OccurrenceFilter) {
  const from = since?.getTime() ?? 0;
  const to = until?.getTime() ?? END_OF_TIME;
  const [first, end] = [Math.ceil(from / HOUR_MS), Math.floor(to / HOUR_MS)];
  const edges =
    first > end
      ? [{ from, to }]
      : [
          { from, to: first * HOUR_MS },
          { from: end * HOUR_MS, to },
        ];
  return { from, to, first, end, edges: edges.filter((edge) => edge.from < edge.to) };
}

/** For each of the keys `k` that meet a condition, its group and its matches. */
export async function readTallies(
  session: Session,
  keys: Sql,
  { sure, unsure }: TallyPlan,
): Promise<[groupId: number, Match][]> {
  const counts = await session.tuples<[number, number, ...number[]]>(
    [sql`k."groupId"`, sure, ...unsure.map(([count]) => count)],
    sql`FROM "Key" k WHERE ${keys}`,
  );
  return counts.map(([groupId, known, ...doubts]) => {
    const guess = doubts.reduce((sum, count, at) => sum + count * (unsure[at]?.[1] ?? 0), 0);
    return [
      groupId,
      {
        count: known + Math.max(0, Math.round(guess)),
        isExact: doubts.every((count) => count === 0),
      },
    ];
  });
}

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
import { DAY_MS, dayOf, HOUR_MS, hourOf, HOURS_A_DAY } from '../tallies/hours.js';
import { mayBeUntallied, talliedCount } from '../tallies/key-terms.js';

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

/** The conditions that the hours' tallies answer for every key. */
function hourlyPartOf(filter: OccurrenceFilter): OccurrenceFilter {
  const { release, environment, app, level, since, until, groupId } = filter;
  return { release, environment, app, level, since, until, groupId };
}

export function isHourly(filter: OccurrenceFilter): boolean {
  const hourly = hourlyPartOf(filter);
  return isEmpty(Object.fromEntries(Object.entries(filter).filter(([name]) => !(name in hourly))));
}

/** A filter that at least the same errors meet, and that is quicker to count, if there is one. */
export function widerThan(filter: OccurrenceFilter): OccurrenceFilter | undefined {
  if (!isHourly(filter)) return hourlyPartOf(filter);
  const { since, until } = filter;
  const toDay = (time: Date, round: (days: number) => number) =>
    new Date(round(time.getTime() / DAY_MS) * DAY_MS);
  if (!since && !until) return undefined;
  return {
    ...filter,
    since: since && toDay(since, Math.floor),
    until: until && toDay(until, Math.ceil),
  };
}

interface Asking {
  /** Its times hold all errors that meet the filter. */
  span: OccurrenceFilter;
  /** Whether all errors of the key `k` have the filter's words and pieces. Unset if no key's are known to. */
  hasText: Sql | undefined;
  /** Any count above 0 will do for a key that has a match. */
  isRough?: boolean;
}

export function planTallies(
  session: Session,
  filter: OccurrenceFilter,
  asking: Asking,
): TallyPlan | undefined {
  const { since, until, level, release, environment, app, groupId: _id, ...others } = filter;
  const { pieces, words, ...finer } = others;
  const hourly = { level, release, environment, app };
  if (isEmpty(finer)) {
    const counts = countInHours(session, hourly, { since, until }, asking);
    if (isEmpty({ pieces, words })) return counts;
    return asking.hasText && { isAnswered: asking.hasText, ...counts };
  }
  const { userId, groupedUrl, tags, ...untallied } = finer;
  const [term, ...more]: Term[] = [
    ...(typeof userId === 'string' ? [{ name: USER_TERM, value: userId }] : []),
    ...(typeof groupedUrl === 'string' ? [{ name: 'groupedUrl', value: groupedUrl }] : []),
    ...(tags ?? []).map(({ name, value }) => ({ name: tagFacet(name), value })),
  ];
  if (
    !term ||
    more.length > 0 ||
    !isEmpty({ ...untallied, ...hourly, since, until, pieces, words })
  )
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
  const sumOf = (rows: Sql) => sql`(SELECT coalesce(sum(h.count), 0) ${rows})`;
  const total = (counts: Sql[]) => sql`(${join([sql`0`, ...counts], ' + ')})`;
  const tallied = (first: number, end: number, condition = isWanted) =>
    total(rowsOfHours(first, end, condition).map(sumOf));
  const stored = (from: number, to: number) =>
    sql`(SELECT count(*) FROM "Occurrence" o WHERE o."keyId" = k.id
      AND ${occurrenceCondition(session, { ...hourly, since: new Date(from), until: new Date(to) })})`;

  const { from, to, first, end, edges } = divide(period);
  const within = divide(span);
  // Nothing matches outside the span, so its ends may be rounded out to whole days.
  const wholeHours = rowsOfHours(
    Math.max(first, Math.floor(within.from / DAY_MS) * HOURS_A_DAY),
    Math.min(end, Math.ceil(within.to / DAY_MS) * HOURS_A_DAY),
    isWanted,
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
  const inEdges = total(cut.map(({ sure }) => sure));
  if (!isRough)
    return { sure: unlessInside(total([...wholeHours.map(sumOf), inEdges]), ofAllTime), unsure };
  // With only a start, the key's last error is a match.
  const isKnown = isEmpty({ ...hourly, until: period.until })
    ? sql`NOT (${isPrunedIn(period)})`
    : sql`FALSE`;
  const any = join([...wholeHours.map((rows) => sql`(SELECT h.count ${rows} LIMIT 1)`), inEdges]);
  const sure = sql`CASE WHEN ${isKnown} THEN 1 ELSE coalesce(${any}, 0) END`;
  return { sure: unlessInside(sure, ofAllTime), unsure };
}

/** The rows `h` that count the key `k` from the hour `first` up to `end`: whole days, and the hours around them. */
function rowsOfHours(first: number, end: number, condition: Sql): Sql[] {
  const rows = (table: string, unit: string, from: number, to: number) =>
    from < to
      ? [
          sql`FROM ${quoted(table)} h WHERE h."keyId" = k.id
            AND h.${quoted(unit)} >= ${from} AND h.${quoted(unit)} < ${to} AND ${condition}`,
        ]
      : [];
  const [firstDay, endDay] = [Math.ceil(first / HOURS_A_DAY), dayOf(end)];
  if (firstDay >= endDay) return rows('KeyHour', 'hour', first, end);
  return [
    ...rows('KeyDay', 'day', firstDay, endDay),
    ...rows('KeyHour', 'hour', first, firstDay * HOURS_A_DAY),
    ...rows('KeyHour', 'hour', endDay * HOURS_A_DAY, end),
  ];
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

import { rankOf, type Level } from '../../engine/event/level.js';
import { foldForSearch } from '../../engine/event/search-words.js';
import { storableText } from '../../engine/event/text.js';
import type { Session } from '../db/session.js';
import { allOf, sql, type Sql } from '../db/sql.js';
import { isPrunedIn } from '../occurrences/stored-counts.js';
import { selectKeysOf, USER_TERM, type Term } from '../occurrences/terms.js';
import { COLUMN_FACETS, tagFacet } from '../tallies/facets.js';
import { HOUR_MS, hourOf } from '../tallies/hours.js';
import { mayBeUntallied, talliedCount } from '../tallies/key-terms.js';

export const GROUP_STATUSES = ['OPEN', 'RESOLVED', 'MUTED', 'ARCHIVED'] as const;
export type GroupStatus = (typeof GROUP_STATUSES)[number];

/** Has PostgreSQL look up each row in the index. It would otherwise go through those of all projects. */
const ONE_BY_ONE = sql`LIMIT 1 OFFSET 0`;
/** A term is rare if no more errors have it. */
const RARE = sql`50000`;

/** What groups and occurrences can both be filtered by. */
export interface CommonFilter {
  level?: Level[] | null;
  environment?: string | null;
  release?: string | null;
  app?: string | null;
  groupedUrl?: string | null;
  userId?: string | null;
  tags?: Term[] | null;
  since?: Date | null;
  until?: Date | null;
  /** In place of `release`, until the project is known. */
  isLatestRelease?: boolean | null;
  /** A filter of groups that has any of these last three is `together`. */
  senderId?: string | null;
  /** Each is a named word. */
  words?: string[];
  pieces?: string[];
}

/** There is no "me" here: subscribers share their reads by filter, so it must mean the same for all. */
export type AssigneeCondition = 'nobody' | 'anybody' | { id: number } | { login: string };

export interface GroupFilter extends CommonFilter {
  status?: GroupStatus[] | null;
  assignee?: AssigneeCondition;
  text?: string | null;
  firstRelease?: string | null;
  regressedIn?: string | null;
  /** One error must meet all the conditions on errors. Otherwise each is tested apart. */
  together?: boolean | null;
}

/** Keeps a filter's times within these, which are in milliseconds. `to` is left out. */
export function narrowed<Scope extends { filter: CommonFilter }>(
  scope: Scope,
  { from, to }: { from?: number; to?: number },
): Scope {
  const filter = { ...scope.filter };
  if (from !== undefined) filter.since = new Date(Math.max(from, filter.since?.getTime() ?? 0));
  if (to !== undefined) filter.until = new Date(Math.min(to, filter.until?.getTime() ?? Infinity));
  return { ...scope, filter };
}

/** A level is asked of both: it is the group's highest, and the error's own. */
export function partFilter(filter: GroupFilter): { ofGroups: GroupFilter; ofErrors: CommonFilter } {
  const {
    status,
    assignee,
    text,
    firstRelease: _first,
    regressedIn: _regressed,
    together: _is,
    ...ofErrors
  } = filter;
  return { ofGroups: { status, assignee, text, level: filter.level }, ofErrors };
}

/** Which groups a condition is tried on: those of a project until a page is full, or all of them. */
interface Reach {
  projectId: number;
  isWhole: boolean;
}

/** The conditions that are tested apart, on the group `g`. Without `reach` it suits a few groups. */
export function groupCondition(session: Session, filter: GroupFilter, reach?: Reach): Sql {
  const someKey = (condition: Sql) =>
    reach?.isWhole
      ? sql`g.id IN (SELECT k."groupId" FROM "Key" k WHERE k."projectId" = ${reach.projectId} AND ${condition})`
      : sql`EXISTS (SELECT 1 FROM "Key" k WHERE k."groupId" = g.id AND ${condition} ${ONE_BY_ONE})`;
  const { status, assignee, level, userId, tags, since, until, text } = filter;
  const words = wordsOf(foldForSearch(text ?? ''));
  const inKey = allOf(words.map((word) => session.dialect.contains(sql`k."searchText"`, word)));
  return allOf([
    // With `> 0`, SQLite takes the index on count for every order, and then sorts all groups.
    sql`g.count <> 0`,
    !!status?.length && sql`g.status IN ${session.list(status)}`,
    assignee && isAssignedTo(assignee),
    !!level?.length && sql`g.level IN ${session.list(level.map(rankOf))}`,
    ...COLUMN_FACETS.map((name) => {
      const value = filter[name];
      return (
        typeof value === 'string' && someKey(sql`${talliedCount({ name, value })} IS NOT NULL`)
      );
    }),
    typeof userId === 'string' &&
      someKey(keyHasTerm(session, { name: USER_TERM, value: userId }, reach?.projectId)),
    ...(tags ?? []).map(({ name, value }) =>
      someKey(keyHasTerm(session, { name: tagFacet(name), value }, reach?.projectId)),
    ),
    since && sql`g."lastSeen" >= ${since}`,
    until && sql`g."firstSeen" < ${until}`,
    // A group seen before and after the period may have been silent during it.
    since && until && someKey(keySeenIn(since, until)),
    words.length > 0 && sql`(${someKey(inKey)} OR ${isBranchTitled(session, text ?? '')})`,
  ]);
}

function isAssignedTo(assignee: AssigneeCondition): Sql {
  // Most groups have nobody, so `+ 0` keeps the planner from the index of assignees.
  if (assignee === 'nobody') return sql`g."assigneeId" + 0 IS NULL`;
  if (assignee === 'anybody') return sql`g."assigneeId" IS NOT NULL`;
  if ('id' in assignee) return sql`g."assigneeId" = ${assignee.id}`;
  return sql`g."assigneeId" = (SELECT id FROM "Person" WHERE login = ${assignee.login})`;
}

function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** A branch's title has a value that its keys' text lacks. SQLite's `lower` knows ASCII alone. */
function isBranchTitled({ dialect }: Session, text: string): Sql {
  const has = (word: string) =>
    sql`(${dialect.contains(sql`lower(g.title)`, word.toLowerCase())} OR ${dialect.contains(sql`g.title`, word)})`;
  return allOf([sql`g."branchOfSplitId" IS NOT NULL`, ...wordsOf(storableText(text)).map(has)]);
}

function someOccurrence(condition: Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM "Occurrence" o WHERE o."keyId" = k.id AND ${condition} ${ONE_BY_ONE})`;
}

/** Of a pruned key's errors only the hours are known. */
function keySeenIn(since: Date, until: Date): Sql {
  const [first, end] = [hourOf(since), Math.ceil(until.getTime() / HOUR_MS)];
  return sql`(${someOccurrence(sql`o.timestamp >= ${since} AND o.timestamp < ${until}`)}
    OR (${isPrunedIn({ since, until })} AND EXISTS (
      SELECT 1 FROM "KeyHour" h WHERE h."keyId" = k.id AND h.hour >= ${first} AND h.hour < ${end} ${ONE_BY_ONE})))`;
}

/** Only the tallies know of pruned errors, and only the terms know of values that overflowed. */
function keyHasTerm(session: Session, term: Term, projectId: number | undefined): Sql {
  const keyIds = selectKeysOf(session, projectId ?? sql`k."projectId"`, term);
  const isTallied = sql`${talliedCount(term)} IS NOT NULL`;
  const byKey = sql`CASE WHEN ${isTallied} THEN TRUE
    WHEN ${mayBeUntallied(term)} THEN EXISTS (${keyIds} AND t."keyId" = k.id ${ONE_BY_ONE}) ELSE FALSE END`;
  if (projectId === undefined) return byKey;
  // A common term is soon found in the keys that have it. A rare term's keys are read once for all.
  return sql`CASE WHEN EXISTS (${keyIds} LIMIT 1 OFFSET ${RARE}) THEN ${byKey}
    WHEN k.id IN (${keyIds}) THEN TRUE WHEN k."prunedCount" > 0 THEN ${isTallied} ELSE FALSE END`;
}

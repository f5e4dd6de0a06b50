// Lists of groups that pass a filter, over one project or several. They need current tallies.
import { z } from 'zod';
import { rankOf } from '../../engine/event/level.js';
import { isPast, sortedBy, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { allOf, ownJson, quoted, raw, sql, type Sql } from '../db/sql.js';
import { hasRegressedIn, isNewIn } from '../releases/release-groups.js';
import { withLatestRelease } from '../releases/releases.js';
import { countMatches, type Match } from '../search/count-matches.js';
import type { Scope } from '../search/leads.js';
import { groupCondition, partFilter, type GroupFilter, type GroupStatus } from './group-filter.js';
import { selectGroups, type Group } from './groups.js';

export type GroupSort = 'count' | 'lastSeen' | 'firstSeen' | 'level';

export function sortValue(group: Group, sort: GroupSort): number {
  return sort === 'level' ? rankOf(group.level) : Number(group[sort]);
}

/** What a filter asks of the errors of one project. */
export async function scopeOf(
  session: Session,
  projectId: number,
  filter: GroupFilter,
): Promise<Scope> {
  return {
    projectId,
    filter: await withLatestRelease(session, projectId, partFilter(filter).ofErrors),
  };
}

/** One project's groups that pass a filter. */
export class GroupList {
  readonly scope: Scope;
  /** Set where one error must meet all the conditions. It has every group of the list. */
  readonly matches: Map<number, Match> | undefined;
  readonly #session: Session;
  readonly #conditionOf: (isWhole: boolean) => Sql;

  private constructor(
    session: Session,
    scope: Scope,
    matches: Map<number, Match> | undefined,
    conditionOf: (isWhole: boolean) => Sql,
  ) {
    this.#session = session;
    this.scope = scope;
    this.matches = matches;
    this.#conditionOf = conditionOf;
  }

  /** With `groupIds`, it is a list of those alone. */
  static async of(session: Session, projectId: number, given: GroupFilter, groupIds?: number[]) {
    const filter = await withLatestRelease(session, projectId, given);
    const { ofGroups, ofErrors } = partFilter(filter);
    const scope = { projectId, filter: ofErrors };
    const matches = filter.together ? await countMatches(session, scope, { groupIds }) : undefined;
    const ids = matches
      ? [...matches].flatMap(([id, { count }]) => (count > 0 ? id : []))
      : groupIds;
    const { firstRelease, regressedIn } = filter;
    const fixed = allOf([
      ids && sql`g.id IN ${session.list(ids)}`,
      ids ? sql`g."projectId" + 0 = ${projectId}` : sql`g."projectId" = ${projectId}`,
      typeof firstRelease === 'string' && (await isNewIn(session, projectId, firstRelease)),
      typeof regressedIn === 'string' && hasRegressedIn(projectId, regressedIn),
    ]);
    return new GroupList(session, scope, matches, (isWhole) => {
      const reach = groupIds ? undefined : { projectId, isWhole };
      return sql`${fixed} AND ${groupCondition(session, matches ? ofGroups : filter, reach)}`;
    });
  }

  page(sort: GroupSort, paging: Paging): Promise<Group[]> {
    const column = sql`g.${quoted(sort)}`;
    const kind = sort === 'lastSeen' || sort === 'firstSeen' ? 'time' : undefined;
    const order = raw(paging.direction);
    return selectGroups(
      this.#session,
      sql`${isPast(paging, column, sql`g.id`, kind)} AND ${this.#conditionOf(false)}
        ORDER BY ${column} ${order}, g.id ${order} LIMIT ${paging.take}`,
    );
  }

  all(): Promise<Group[]> {
    return selectGroups(this.#session, this.#conditionOf(false));
  }

  count(): Promise<number> {
    return this.#session.count(sql`FROM "Group" g WHERE ${this.#conditionOf(true)}`);
  }

  /** A little of each group. */
  async outline() {
    const columns = [sql`g.status`, sql`g.count`, sql`g."userCount"`];
    const [row] = await this.#session.all(
      sql`SELECT ${this.#session.dialect.listOf(sql`g.id`, ...columns)} AS groups
        FROM "Group" g WHERE ${this.#conditionOf(true)}`,
      z.object({ groups: ownJson<[number, GroupStatus, number, number][]>().nullable() }),
    );
    return (row?.groups ?? []).map(([id, status, count, userCount]) => ({
      id,
      status,
      count,
      userCount,
    }));
  }
}

export async function listsOf(session: Session, projectIds: number[], filter: GroupFilter) {
  const lists: GroupList[] = [];
  for (const id of projectIds) lists.push(await GroupList.of(session, id, filter));
  return lists;
}

export async function pageOfLists(lists: GroupList[], sort: GroupSort, paging: Paging) {
  let page: Group[] = [];
  for (const list of lists) {
    const both = [...page, ...(await list.page(sort, paging))];
    page = sortedBy(both, (group) => sortValue(group, sort), paging).slice(0, paging.take);
  }
  return page;
}

export async function countGroups(session: Session, projectId: number, filter: GroupFilter) {
  return (await GroupList.of(session, projectId, filter)).count();
}

export async function listGroupIds(session: Session, projectId: number, filter: GroupFilter) {
  return (await (await GroupList.of(session, projectId, filter)).outline()).map(({ id }) => id);
}

/** Gives those of the groups that exist and pass the filter, by id. */
export async function findGroups(
  session: Session,
  ids: readonly number[],
  filter: GroupFilter = {},
): Promise<Map<number, Group>> {
  const { together, firstRelease, regressedIn, isLatestRelease } = filter;
  const isByProject =
    together || isLatestRelease || typeof (firstRelease ?? regressedIn) === 'string';
  const condition = groupCondition(session, isByProject ? partFilter(filter).ofGroups : filter);
  let groups = await selectGroups(session, sql`g.id IN ${session.list(ids)} AND ${condition}`);
  if (isByProject) {
    const found: Group[] = [];
    for (const projectId of new Set(groups.map((group) => group.projectId))) {
      const list = await GroupList.of(
        session,
        projectId,
        filter,
        groups.map(({ id }) => id),
      );
      found.push(...(await list.all()));
    }
    groups = found;
  }
  return new Map(groups.map((group) => [group.id, group]));
}

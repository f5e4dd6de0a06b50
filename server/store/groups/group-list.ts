// Lists of groups that pass a filter, over one project or several. They need current tallies.
import { rankOf } from '../../engine/event/level.js';
import { isPast, sortedBy, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { allOf, join, quoted, raw, sql, type Sql } from '../db/sql.js';
import { hasRegressedIn, isNewIn } from '../releases/release-groups.js';
import { withLatestRelease } from '../releases/releases.js';
import { countMatches, type Match } from '../search/count-matches.js';
import type { Counted } from '../search/count-users.js';
import type { Scope } from '../search/leads.js';
import { isHourly } from '../search/tallied-matches.js';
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

const FIRST_BATCH = 200;

/** One project's groups that pass a filter. With `groupIds`, it is a list of those alone. */
export class GroupList {
  readonly scope: Scope;
  readonly #session: Session;
  readonly #filter: GroupFilter;
  readonly #isOfRelease: Sql;
  readonly #groupIds: number[] | undefined;
  #matches: Promise<Map<number, Match>> | undefined;

  private constructor(
    session: Session,
    projectId: number,
    filter: GroupFilter,
    isOfRelease: Sql,
    groupIds?: number[],
  ) {
    this.scope = { projectId, filter: partFilter(filter).ofErrors };
    this.#session = session;
    this.#filter = filter;
    this.#isOfRelease = isOfRelease;
    this.#groupIds = groupIds;
  }

  static async of(session: Session, projectId: number, given: GroupFilter, groupIds?: number[]) {
    const filter = await withLatestRelease(session, projectId, given);
    const { firstRelease, regressedIn } = filter;
    const isOfRelease = allOf([
      typeof firstRelease === 'string' && (await isNewIn(session, projectId, firstRelease)),
      typeof regressedIn === 'string' && hasRegressedIn(projectId, regressedIn),
    ]);
    return new GroupList(session, projectId, filter, isOfRelease, groupIds);
  }

  /** The matches of all its groups, where finding those groups has counted them. */
  async countedMatches(): Promise<Map<number, Match> | undefined> {
    return this.#filter.together && !isHourly(this.scope.filter) ? this.#readMatches() : undefined;
  }

  async page(sort: GroupSort, paging: Paging): Promise<Group[]> {
    const column = sql`g.${quoted(sort)}`;
    const kind = sort === 'lastSeen' || sort === 'firstSeen' ? 'time' : undefined;
    const order = raw(paging.direction);
    return selectGroups(
      this.#session,
      sql`${isPast(paging, column, sql`g.id`, kind)} AND ${await this.#isMember(false)}
        ORDER BY ${column} ${order}, g.id ${order} LIMIT ${paging.take}`,
    );
  }

  async all(): Promise<Group[]> {
    return selectGroups(this.#session, await this.#isMember(false));
  }

  async count(): Promise<number> {
    return this.#session.count(sql`FROM "Group" g WHERE ${await this.#isMember(true)}`);
  }

  /** A little of each group. */
  async outline() {
    return this.#outlineWhere(await this.#isMember(true));
  }

  /** Batches of its groups with their matches. It may leave out those with fewer errors than `least` gives. */
  async *largestFirst(least: () => number): AsyncGenerator<Counted[]> {
    const withMatches = (groups: Omit<Counted, 'match'>[], matches: Map<number, Match>) =>
      groups.flatMap((group) => {
        const match = matches.get(group.id);
        return match && match.count > 0 ? { ...group, match } : [];
      });
    const counted = await this.countedMatches();
    if (counted) return yield withMatches(await this.outline(), counted);
    for (let paging: Paging = { direction: 'DESC', take: FIRST_BATCH }; ;) {
      const groups = await this.#outlineWhere(sql`${this.#passes(undefined, false)}
        AND g.count >= CAST(${least()} AS BIGINT) AND ${isPast(paging, sql`g.count`, sql`g.id`)}
        ORDER BY g.count DESC, g.id DESC LIMIT ${paging.take}`);
      const last = sortedBy(groups, ({ count }) => count, paging).at(-1);
      if (!last) return;
      const groupIds = groups.map(({ id }) => id);
      yield withMatches(groups, await countMatches(this.#session, this.scope, { groupIds }));
      if (groups.length < paging.take) return;
      paging = { direction: 'DESC', after: [last.count, last.id], take: paging.take * 4 };
    }
  }

  #readMatches(): Promise<Map<number, Match>> {
    const counting = { groupIds: this.#groupIds, isRough: isHourly(this.scope.filter) };
    return (this.#matches ??= countMatches(this.#session, this.scope, counting));
  }

  async #isMember(isWhole: boolean): Promise<Sql> {
    if (!this.#filter.together) return this.#passes(this.#groupIds, isWhole);
    const matches = [...(await this.#readMatches())];
    return this.#passes(
      matches.flatMap(([id, { count }]) => (count > 0 ? id : [])),
      isWhole,
    );
  }

  /** All but what one error must meet. */
  #passes(ids: number[] | undefined, isWhole: boolean): Sql {
    const [session, filter, { projectId }] = [this.#session, this.#filter, this.scope];
    const reach = this.#groupIds ? undefined : { projectId, isWhole };
    return allOf([
      ids
        ? sql`g.id IN ${session.list(ids)} AND g."projectId" + 0 = ${projectId}`
        : sql`g."projectId" = ${projectId}`,
      this.#isOfRelease,
      groupCondition(session, filter.together ? partFilter(filter).ofGroups : filter, reach),
    ]);
  }

  async #outlineWhere(where: Sql) {
    const columns: [Sql, Sql, ...Sql[]] = [sql`id`, sql`status`, sql`count`, sql`"userCount"`];
    const groups = await this.#session.tuples<[number, GroupStatus, number, number]>(
      columns,
      sql`FROM (SELECT ${join(columns)} FROM "Group" g WHERE ${where}) AS listed`,
    );
    return groups.map(([id, status, count, userCount]) => ({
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

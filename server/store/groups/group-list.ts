// Lists of groups that pass a filter, over one project or several. They need current tallies.
import { rankOf } from '../../engine/event/level.js';
import { isPast, sortedBy, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import { allOf, join, quoted, raw, sql, type Sql } from '../db/sql.js';
import { hasRegressedIn, isNewIn } from '../releases/release-groups.js';
import { withLatestRelease } from '../releases/releases.js';
import { countMatches, MatchCounter, type Match } from '../search/count-matches.js';
import type { Counted } from '../search/count-users.js';
import type { Scope } from '../search/leads.js';
import { isHourly, widerThan } from '../search/tallied-matches.js';
import { groupCondition, partFilter, type GroupFilter, type GroupStatus } from './group-filter.js';
import { selectGroups, type Group } from './groups.js';
import { largestFirst } from './largest-first.js';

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

/** Looking up so many by their ids is slower than reading all. */
const MANY_GROUPS = 2000;

/** One project's groups that pass a filter. With `groupIds`, it is a list of those alone. */
export class GroupList {
  readonly scope: Scope;
  readonly #session: Session;
  readonly #filter: GroupFilter;
  readonly #isOfRelease: Sql;
  readonly #groupIds: number[] | undefined;
  #counter: Promise<MatchCounter> | undefined;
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
    return isHourly(this.scope.filter) ? undefined : this.#matches;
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
    const matches = this.#filter.together ? await this.#readMatches() : undefined;
    if (!matches || matches.size < MANY_GROUPS)
      return this.#outlineWhere(await this.#isMember(true));
    const groups = await this.#outlineWhere(this.#passes(this.#groupIds, true));
    return groups.filter(({ id }) => matches.get(id)?.count);
  }

  /** Batches of its groups with their matches. It may leave out those with fewer errors than `least` gives. */
  async *largestFirst(least: () => number): AsyncGenerator<Counted[]> {
    const withMatches = (groups: Omit<Counted, 'match'>[], matches: Map<number, Match>) =>
      groups.flatMap((group) => {
        const match = matches.get(group.id);
        return match && match.count > 0 ? { ...group, match } : [];
      });
    const counter = await this.#counting();
    if (await counter.hasFewToRead())
      return yield withMatches(await this.outline(), await this.#readMatches());
    const [session, { scope }] = [this.#session, this];
    const isTallied = isHourly(scope.filter);
    const wider = widerThan(scope.filter);
    // A batch that the tallies cannot answer may read all of a term, so there are few of those.
    const walk = { passes: this.#passes(undefined, false), least, growth: isTallied ? 4 : 64 };
    for await (let ids of largestFirst(session, scope, walk)) {
      if (wider && least() > 0) {
        const most = await countMatches(session, { ...scope, filter: wider }, { groupIds: ids });
        ids = [...most].flatMap(([id, { count, isExact }]) =>
          count >= least() || !isExact ? id : [],
        );
      }
      const groups = ids.length > 0 ? await this.#outlineWhere(this.#passes(ids, false)) : [];
      if (groups.length === 0) continue;
      const passing = new Set(groups.map(({ id }) => id));
      yield withMatches(
        groups,
        await counter.count({ groupIds: ids.filter((id) => passing.has(id)) }),
      );
    }
  }

  #counting(): Promise<MatchCounter> {
    return (this.#counter ??= MatchCounter.of(this.#session, this.scope));
  }

  #readMatches(): Promise<Map<number, Match>> {
    const counting = { groupIds: this.#groupIds, isRough: isHourly(this.scope.filter) };
    return (this.#matches ??= this.#counting().then((counter) => counter.count(counting)));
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

import { sortedBy, type Paging } from '../db/paging.js';
import { present, type Session } from '../db/session.js';
import type { GroupList } from '../groups/group-list.js';
import type { Match } from './count-matches.js';
import { countUsers, type Counted } from './count-users.js';

export type Ranking = 'matches' | 'users';

/** The same groups are counted together for every page, so that an estimate is the same on each. */
const GROUPS_PER_COUNT = 100;

export interface Ranked {
  id: number;
  /** What it is sorted by. */
  figure: Match;
}

/** A page of lists that have `matches`, by their matching errors or by the users of those. */
export async function rankGroups(
  session: Session,
  lists: GroupList[],
  ranking: Ranking,
  paging: Paging,
) {
  const firstOf = (all: Ranked[]) =>
    sortedBy(all, ({ figure }) => figure.count, paging).slice(0, paging.take);
  let page: Ranked[] = [];
  let total = 0;
  for (const list of lists) {
    const groups = (await list.outline()).map((group) => ({
      ...group,
      match: present(list.matches?.get(group.id)),
    }));
    total += groups.length;
    if (ranking === 'matches') {
      page = firstOf([...page, ...groups.map(({ id, match }) => ({ id, figure: match }))]);
      continue;
    }
    const mostUsers = ({ match, userCount }: Counted) => Math.min(match.count, userCount);
    groups.sort((a, b) => mostUsers(b) - mostUsers(a) || b.id - a.id);
    for (let at = 0; at < groups.length; at += GROUPS_PER_COUNT) {
      const some = groups.slice(at, at + GROUPS_PER_COUNT);
      const most = mostUsers(present(some[0]));
      // No group from here on can have enough users for the page.
      const least =
        paging.direction === 'DESC' ? page[paging.take - 1]?.figure.count : paging.after?.[0];
      if (least !== undefined && most < least) break;
      const users = await countUsers(session, list.scope, some);
      page = firstOf([...page, ...[...users].map(([id, figure]) => ({ id, figure }))]);
    }
  }
  return { page, total };
}

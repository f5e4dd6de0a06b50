// A group has no more matches than errors. So the largest are counted first, and most never are.
import { sortedBy, type Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import type { GroupList } from '../groups/group-list.js';
import type { Match } from './count-matches.js';
import { countUsers, type Counted } from './count-users.js';

export type Ranking = 'matches' | 'users';

const GROUPS_PER_COUNT = 100;

export interface Ranked {
  id: number;
  match: Match;
  /** What it is sorted by. */
  figure: Match;
}

const mostUsers = ({ match, userCount }: Counted) => Math.min(match.count, userCount);

/** A page of groups, by their matching errors or by the users of those. */
export async function rankGroups(
  session: Session,
  lists: GroupList[],
  ranking: Ranking,
  paging: Paging,
) {
  let page: Ranked[] = [];
  function add(more: Ranked[]): void {
    page = sortedBy([...page, ...more], ({ figure }) => figure.count, paging).slice(0, paging.take);
  }
  /** The figure that a group needs to get on the page. */
  const least = () =>
    (paging.direction === 'DESC' ? page[paging.take - 1]?.figure.count : paging.after?.[0]) ?? 0;

  for (const list of lists) {
    for await (const groups of list.largestFirst(least)) {
      if (ranking === 'matches') {
        add(groups.map(({ id, match }) => ({ id, match, figure: match })));
        continue;
      }
      groups.sort((a, b) => mostUsers(b) - mostUsers(a) || b.id - a.id);
      while (groups.length > 0) {
        const some = groups
          .splice(0, GROUPS_PER_COUNT)
          .filter((group) => mostUsers(group) >= least());
        const users = await countUsers(session, list.scope, some);
        add(some.map(({ id, match }) => ({ id, match, figure: users.get(id) ?? match })));
      }
    }
  }
  return page;
}

import { Time } from '../../components';
import { MatchFigure } from '../../filter/match-figure';
import { formatCount } from '../../format/count';
import type { ListedGroup } from './use-live-groups';
import type { RowMatches } from './use-row-matches';

/** The cells for errors and users. Where the list counts `matches`, the all-time figures go second. */
export function RowFigures({ group, matches }: { group: ListedGroup; matches?: RowMatches }) {
  if (!matches) {
    return (
      <>
        <td className="figure">
          <strong>{formatCount(group.count)}</strong>
          <div className="narrow-only muted small">
            <Time value={group.lastSeen} />
          </div>
        </td>
        <td className="figure wide-only">{formatCount(group.userCount)}</td>
      </>
    );
  }
  return (
    <>
      <td className="figure">
        <strong>
          <MatchFigure figure={matches.errors} />
        </strong>
        <AllTime count={group.count} />
        <div className="narrow-only muted small">
          <MatchFigure figure={matches.users} /> {matches.users?.count === 1 ? 'user' : 'users'}
        </div>
      </td>
      <td className="figure wide-only">
        <MatchFigure figure={matches.users} />
        <AllTime count={group.userCount} />
      </td>
    </>
  );
}

function AllTime({ count }: { count: number }) {
  return (
    <div className="muted small">
      of {formatCount(count)}
      <span className="visually-hidden"> in all</span>
    </div>
  );
}

import { Link } from 'wouter';
import { Card, Time } from '../../components';
import { counted } from '../../format/count';
import type { ListedReleaseFragment, ReleaseGroupsFragment } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { groupPath, listPath } from '../../shell/paths';
import { StatusBadge } from '../../triage/badges';

export function ReleaseCard({ release }: { release: ListedReleaseFragment }) {
  const { slug } = useSession().project;
  const { name } = release;
  // The counts are of every status, and so must the lists be that they lead to.
  const listOf = (filter: string) =>
    listPath(slug, { [filter]: name, status: 'all', sort: 'count' });
  return (
    <div className="release">
      <Card
        title={name}
        actions={
          <>
            <Link href={listOf('release')}>{counted(release.count, 'error')}</Link>
            <span className="muted">
              First seen <Time value={release.firstSeen} />
            </span>
            <span className="muted">
              Last seen <Time value={release.lastSeen} />
            </span>
          </>
        }
      >
        <div className="release-groups">
          <Groups noun="new group" groups={release.newGroups} href={listOf('firstRelease')} />
          <Groups
            noun="regressed group"
            groups={release.regressedGroups}
            href={listOf('regressedIn')}
          />
        </div>
      </Card>
    </div>
  );
}

function Groups(props: { noun: string; groups: ReleaseGroupsFragment; href: string }) {
  const { slug } = useSession().project;
  const { totalCount, nodes } = props.groups;
  if (totalCount === 0) return <p className="muted">No {props.noun}s</p>;
  return (
    <div>
      <h3>
        <Link href={props.href}>{counted(totalCount, props.noun)}</Link>
      </h3>
      <ul className="plain-list">
        {nodes.map(({ id, title, status, environments }) => (
          <li key={id}>
            <Link className="truncate" href={groupPath(slug, id)} title={title}>
              {title}
            </Link>
            <span className="truncate muted small">{environments.join(', ')}</span>
            {status !== 'OPEN' && <StatusBadge status={status} />}
          </li>
        ))}
      </ul>
    </div>
  );
}

import { Link } from 'wouter';
import { Badge, Time } from '../../components';
import { Bars } from '../../components/bars';
import { counted, formatCount } from '../../format/count';
import { labelOf } from '../../format/words';
import { useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import { LevelMark, StatusBadge } from '../../triage/badges';
import { GroupTitle } from './group-title';
import type { Fate, ListedGroup } from './use-live-groups';

export function GroupColumns({ isSelectable }: { isSelectable: boolean }) {
  return (
    <thead>
      <tr>
        {isSelectable && (
          <th className="pick">
            <span className="visually-hidden">Selected</span>
          </th>
        )}
        <th>Group</th>
        <th className="trend roomy-only">Last 24 hours</th>
        <th className="figure">Errors</th>
        <th className="figure wide-only">Users</th>
        <th className="when roomy-only">First seen</th>
        <th className="when wide-only">Last seen</th>
      </tr>
    </thead>
  );
}

interface Props {
  group: ListedGroup;
  /** Set where the title and culprit would not tell the group from another. */
  difference: string | undefined;
  fate: Fate | undefined;
  isSelected: boolean;
  onToggle: (() => void) | undefined;
}

export function GroupRow({ group, difference, fate, isSelected, onToggle }: Props) {
  const { project } = useSession();
  const counts = group.frequency.map(({ count }) => count);
  const recent = counts.reduce((sum, count) => sum + count, 0);
  const standing = fate ?? group.status;
  const isGone = standing === 'MERGED' || standing === 'DELETED';
  return (
    <tr className={isSelected ? 'selected' : undefined}>
      {onToggle && (
        <td className="pick">
          <label>
            <input
              type="checkbox"
              aria-label={`Select ${group.title}`}
              aria-disabled={isGone || undefined}
              checked={isSelected}
              onChange={onToggle}
            />
          </label>
        </td>
      )}
      <td className="summary">
        <Link href={groupPath(project.slug, group.id)} title={group.title}>
          <GroupTitle title={group.title} />
        </Link>
        <div className="particulars muted small">
          <LevelMark level={group.level} />
          {isGone ? (
            <Badge>{labelOf(standing)}</Badge>
          ) : (
            standing !== 'OPEN' && <StatusBadge status={standing} />
          )}
          {standing === 'OPEN' && group.reopenCount > 0 && <Badge tone="warning">Regressed</Badge>}
          {group.apps.length > 0 && <span className="truncate apps">{group.apps.join(', ')}</span>}
          <code className={difference ? 'truncate wide-only' : 'truncate'}>{group.culprit}</code>
          {difference && <span className="truncate">{difference}</span>}
        </div>
      </td>
      <td className="trend roomy-only">
        <Bars
          className="sparkline"
          counts={counts}
          label={`${counted(recent, 'error')} in 24 hours`}
        />
      </td>
      <td className="figure">
        <strong>{formatCount(group.count)}</strong>
        <div className="narrow-only muted small">
          <Time value={group.lastSeen} />
        </div>
      </td>
      <td className="figure wide-only">{formatCount(group.userCount)}</td>
      <td className="when roomy-only muted">
        <Time value={group.firstSeen} />
      </td>
      <td className="when wide-only">
        <Time value={group.lastSeen} />
      </td>
    </tr>
  );
}

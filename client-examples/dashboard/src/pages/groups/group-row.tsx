import { Link } from 'wouter';
import { Badge, Time } from '../../components';
import { Bars } from '../../components/bars';
import { counted } from '../../format/count';
import { labelOf } from '../../format/words';
import { ALL_PROJECTS, useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import { LevelMark, StatusBadge } from '../../triage/badges';
import { GroupTitle } from './group-title';
import { RowFigures } from './row-figures';
import type { Fate } from './use-left-rows';
import type { ListedGroup } from './use-live-groups';
import type { RowMatches } from './use-row-matches';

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
  matches: RowMatches | undefined;
  /** The parameters of its link. */
  carried: Record<string, string>;
  /** The one that the list is filtered to, if any. */
  environment: string | undefined;
  isSelected: boolean;
  onToggle: (() => void) | undefined;
}

export function GroupRow(props: Props) {
  const { group, difference, fate, matches, carried, environment, isSelected, onToggle } = props;
  const namesProject = useSession().project.slug === ALL_PROJECTS.slug;
  const environments = environment ?? group.environments.join(', ');
  const counts = group.frequency.map(({ count }) => count);
  const recent = counts.reduce((sum, count) => sum + count, 0);
  const standing = fate ?? group.status;
  return (
    <tr className={isSelected ? 'selected' : undefined}>
      {onToggle && (
        <td className="pick">
          <label>
            <input
              type="checkbox"
              aria-label={`Select ${group.title}`}
              aria-disabled={fate && true}
              checked={isSelected}
              onChange={onToggle}
            />
          </label>
        </td>
      )}
      <td className="summary">
        <Link href={groupPath(group.project.slug, group.id, carried)} title={group.title}>
          <GroupTitle title={group.title} />
        </Link>
        <div className="particulars muted small">
          {namesProject && <strong className="truncate apps">{group.project.name}</strong>}
          <LevelMark level={group.level} />
          {fate ? (
            <Badge>{labelOf(fate)}</Badge>
          ) : (
            group.status !== 'OPEN' && <StatusBadge status={group.status} />
          )}
          {standing === 'OPEN' && group.reopenCount > 0 && <Badge tone="warning">Regressed</Badge>}
          {group.assignee && (
            <span className="truncate apps assignee">
              <span className="visually-hidden">Assigned to </span>
              {group.assignee.name}
            </span>
          )}
          {environments && <span className="truncate apps">{environments}</span>}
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
      <RowFigures group={group} matches={matches} />
      <td className="when roomy-only muted">
        <Time value={group.firstSeen} />
      </td>
      <td className="when wide-only">
        <Time value={group.lastSeen} />
      </td>
    </tr>
  );
}

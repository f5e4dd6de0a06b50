import { Link } from 'wouter';
import { Badge } from '../../components';
import { counted } from '../../format/count';
import { groupPath, listPath } from '../../shell/paths';
import { LevelMark, StatusBadge } from '../../triage/badges';
import { describeInvariants } from './invariants';
import type { Group } from './overview';

export function Standing({ group }: { group: Group }) {
  const until = describeInvariants(group.invariants);
  const { project, firstRelease, predecessor, successor, splitFrom } = group;
  return (
    <div className="row standing">
      <StatusBadge status={group.status} />
      {until && <span>until {until}</span>}
      {group.reopenCount > 0 && (
        <Badge tone="warning">Regressed {counted(group.reopenCount, 'time')}</Badge>
      )}
      <LevelMark level={group.level} />
      <code>{group.culprit}</code>
      {firstRelease && (
        <Link href={listPath(project.slug, { firstRelease: firstRelease.name, status: 'all' })}>
          New in {firstRelease.name}
        </Link>
      )}
      {splitFrom && (
        <Link href={groupPath(project.slug, splitFrom.id)}>Split from {splitFrom.title}</Link>
      )}
      {predecessor && (
        <Link href={groupPath(project.slug, predecessor.id)}>Continues a full group</Link>
      )}
      {successor && (
        <Link href={groupPath(project.slug, successor.id)}>Goes on in a new group</Link>
      )}
    </div>
  );
}

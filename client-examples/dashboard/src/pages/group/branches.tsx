import { Link } from 'wouter';
import { counted } from '../../format/count';
import { groupPath } from '../../shell/paths';
import { StatusBadge } from '../../triage/badges';
import type { Group } from './overview';

export function Branches({ group: { branches, project } }: { group: Group }) {
  if (branches.length === 0) return null;
  return (
    <details className="branches" open={branches.length <= 5}>
      <summary>Split into {counted(branches.length, 'more group')}</summary>
      <ul className="plain-list" aria-label="Branches">
        {branches.map(({ id, title, status, count }) => (
          <li key={id}>
            <Link href={groupPath(project.slug, id)}>{title}</Link>{' '}
            {status !== 'OPEN' && <StatusBadge status={status} />}{' '}
            <span className="muted">{counted(count, 'error')}</span>
          </li>
        ))}
      </ul>
    </details>
  );
}

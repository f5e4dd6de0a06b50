import { Link } from 'wouter';
import { Card } from '../../components';
import { formatShare } from '../../format/count';
import { useSession } from '../../session/session';
import { sectionPath } from '../../shell/paths';
import type { Group } from './overview';

/** The facets that the list of groups can filter by. */
const FILTERS = /^(?:app|environment|release|groupedUrl|tags\..+)$/;

export function CommonTags({ facets, status }: Pick<Group, 'facets' | 'status'>) {
  const list = sectionPath(useSession().project.slug, 'groups');
  // The list must have this group, and by default it has only the open ones.
  const scope = status === 'OPEN' ? undefined : { status: 'all' };
  return (
    <Card title="Common tags">
      {facets.map(({ name, isExact, values }) => (
        <div key={name} className="facet">
          <h3 className="muted small truncate">{name}</h3>
          <ul className="plain-list">
            {values.map(({ value, share }) => (
              <li key={value} title={value}>
                <span className="share" style={{ width: `${share * 100}%` }} />
                {FILTERS.test(name) && value ? (
                  <Link
                    className="truncate"
                    href={`${list}?${new URLSearchParams({ ...scope, [name]: value })}`}
                  >
                    {value}
                  </Link>
                ) : (
                  <span className="truncate">{value}</span>
                )}
                <span className="muted small">
                  {isExact ? '' : '≥ '}
                  {formatShare(share)}
                </span>
              </li>
            ))}
          </ul>
        </div>
      ))}
    </Card>
  );
}

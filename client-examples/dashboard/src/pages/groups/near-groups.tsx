import { Link } from 'wouter';
import { graphql, useQuery } from '../../api';
import { Card } from '../../components';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import { StatusBadge } from '../../triage/badges';

const CAN_SEARCH = graphql(`
  query CanSearchGroups($project: String!) {
    embedding(project: $project) {
      isOn
    }
  }
`);

const NEAR_GROUPS = graphql(`
  query NearGroups($project: String!, $text: String!) {
    searchGroups(project: $project, text: $text, first: 5) {
      group {
        id
        title
        culprit
        count
        status
      }
    }
  }
`);

/** For words that no group has all of. It is only an offer, so it says nothing if it fails. */
export function NearGroups({ text }: { text: string }) {
  const project = useSession().project.slug;
  const enabled = useQuery(CAN_SEARCH, { project }).data?.embedding.isOn ?? false;
  const hits = useQuery(NEAR_GROUPS, { project, text }, { enabled }).data?.searchGroups;
  if (!hits?.length) return null;
  return (
    <Card title="Closest groups">
      <p className="muted">By words and meaning, best first. The filters do not apply.</p>
      <ol className="plain-list found-errors">
        {hits.map(({ group }) => (
          <li key={group.id}>
            <Link className="excerpt" href={groupPath(project, group.id)}>
              {group.title}
            </Link>
            <div className="row muted small">
              {group.status !== 'OPEN' && <StatusBadge status={group.status} />}
              <span>{counted(group.count, 'error')}</span>
              {group.culprit && <code className="truncate">{group.culprit}</code>}
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}

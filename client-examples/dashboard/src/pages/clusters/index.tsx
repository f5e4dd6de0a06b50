import { Link } from 'wouter';
import { graphql, useQuery } from '../../api';
import { EmptyState, Loaded, Page } from '../../components';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import { sectionPath } from '../../shell/paths';
import { ClusterCard } from './cluster-card';
import './clusters.css';

const EMBEDDING = graphql(`
  query EmbeddingStatus($project: String!) {
    embedding(project: $project) {
      isOn
      reason
      pendingKeys
      isBuiltIn
    }
    project(slug: $project) {
      id
      plugins {
        name
        kind
        state
        proposesMerges
      }
    }
  }
`);
const CLUSTERS = graphql(`
  query SuggestedClusters($project: String!) {
    clusters(project: $project) {
      score
      groupIds
      reasons(first: 3) {
        plugin
        text
      }
      groups(first: 20) {
        id
        title
        culprit
        status
        count
        lastSeen
      }
    }
  }
`);

export default function ClustersPage() {
  const { slug } = useSession().project;
  return (
    <Page
      title="Clusters"
      description="Groups that may be symptoms of one cause, the surest first."
    >
      <Loaded query={useQuery(EMBEDDING, { project: slug })}>
        {({ embedding: { isOn, reason, pendingKeys, isBuiltIn }, project }) =>
          isOn ? (
            <>
              <Suggestions project={slug} pendingKeys={pendingKeys ?? 0} />
              {isBuiltIn && (
                <p className="muted small">
                  This server uses the small built-in encoder. A pretrained model knows many more
                  wordings: start the server with <code>--embedding-model recommended</code>.
                </p>
              )}
            </>
          ) : (
            <>
              {project?.plugins.some(
                ({ kind, state, proposesMerges }) =>
                  proposesMerges && kind === 'INSTALLED' && state === 'ENABLED',
              ) && <Suggestions project={slug} pendingKeys={0} />}
              <EmbeddingIsOff project={slug} reason={reason} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function EmbeddingIsOff({ project, reason }: { project: string; reason?: string | null }) {
  return (
    <div className="card">
      <EmptyState title="Embedding is off">
        <p>{reason}</p>
        <p>
          Sheaf's own suggestions need the{' '}
          <Link href={sectionPath(project, 'plugins')}>embedding plugin</Link>, and a server whose{' '}
          <code>embeddingModel</code> is not <code>off</code>.
        </p>
      </EmptyState>
    </div>
  );
}

function Suggestions({ project, pendingKeys }: { project: string; pendingKeys: number }) {
  const refetchInterval = pendingKeys > 0 && 5000;
  useQuery(EMBEDDING, { project }, { refetchInterval });
  return (
    <Loaded query={useQuery(CLUSTERS, { project }, { refetchInterval })}>
      {({ clusters }) => (
        <>
          {pendingKeys > 0 && (
            <p role="status" className="muted">
              Still reading {counted(pendingKeys, 'key')}, so more may appear.
            </p>
          )}
          {clusters.map((cluster) => (
            <ClusterCard key={cluster.groupIds.join()} cluster={cluster} />
          ))}
          {clusters.length === 0 && (
            <div className="card">
              <EmptyState title="No merges to suggest">
                No groups seem to have one cause, apart from any that were dismissed.
              </EmptyState>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}

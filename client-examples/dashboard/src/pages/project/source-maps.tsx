import { useState } from 'react';
import { graphql, POLL_MS, request, useQuery } from '../../api';
import { Button, Card, Loaded, Time } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item, ItemList } from '../../components/item-list';
import { counted, formatCount } from '../../format/count';
import type { SourceMapsQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { UploadCommands } from './upload-commands';

const ARTIFACTS = graphql(`
  query SourceMaps($project: String!, $search: String, $after: String) {
    artifacts(project: $project, search: $search, after: $after, first: 10) {
      totalCount
      pageInfo {
        hasNextPage
        endCursor
      }
      nodes {
        id
        size
        createdAt
        uploadedBy
        names {
          name
          path
        }
      }
    }
  }
`);
const DELETE = graphql(`
  mutation DeleteArtifact($id: ID!) {
    deleteArtifact(id: $id)
  }
`);

export function SourceMaps() {
  const { mayAdminister } = useSession().viewer;
  return (
    <Card title="Source maps">
      <UploadCommands />
      {mayAdminister ? (
        <Uploaded />
      ) : (
        <p className="muted">
          This token may upload maps. Listing and deleting them needs an admin token.
        </p>
      )}
    </Card>
  );
}

function Uploaded() {
  const project = useSession().project.slug;
  const [{ search, after }, setView] = useState<{ search: string; after?: string | null }>({
    search: '',
  });
  const query = useQuery(
    ARTIFACTS,
    { project, search: search || null, after },
    { keepPrevious: true, refetchInterval: POLL_MS },
  );
  return (
    <>
      <input
        type="search"
        aria-label="Search source maps"
        placeholder="Search by release, file or debug id"
        hidden={!search && !query.isPlaceholderData && !query.data?.artifacts.totalCount}
        value={search}
        onChange={({ target }) => setView({ search: target.value })}
      />
      <Loaded query={query}>
        {({ artifacts: { nodes, totalCount, pageInfo } }) => (
          <>
            {nodes.length > 0 && (
              <ItemList label="Uploaded maps">
                {nodes.map((map) => (
                  <SourceMap key={map.id} {...map} />
                ))}
              </ItemList>
            )}
            <div className="row">
              <span className="muted">
                {totalCount > 0
                  ? counted(totalCount, 'map')
                  : search
                    ? 'None matches.'
                    : 'None has been uploaded.'}
              </span>
              {after && <Button onClick={() => setView({ search })}>Latest</Button>}
              {pageInfo.hasNextPage && (
                <Button onClick={() => setView({ search, after: pageInfo.endCursor })}>
                  Older
                </Button>
              )}
            </div>
          </>
        )}
      </Loaded>
    </>
  );
}

function SourceMap({
  id,
  names,
  size,
  createdAt,
  uploadedBy,
}: SourceMapsQuery['artifacts']['nodes'][number]) {
  const title = names.find(({ path }) => path)?.path ?? names[0]?.name ?? 'A replaced map';
  return (
    <Item
      name={title}
      actions={
        <ConfirmButton label="Delete" subject={title} onConfirm={() => request(DELETE, { id })}>
          <p>Stored errors keep the frames that it gave them. New ones go without.</p>
        </ConfirmButton>
      }
    >
      {names.slice(0, 3).map(({ name, path }) => (
        <code key={`${name} ${path}`} className="muted">
          {name}
        </code>
      ))}
      <p className="muted small">
        {formatCount(Math.ceil(size / 1000))} kB · <Time value={createdAt} /> by {uploadedBy}
      </p>
    </Item>
  );
}

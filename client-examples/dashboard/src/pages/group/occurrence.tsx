import { useState } from 'react';
import { Link, useSearchParams } from 'wouter';
import { graphql, POLL_MS, useQuery } from '../../api';
import { Button, EmptyState, Loaded, Time } from '../../components';
import { groupPath } from '../../shell/paths';
import { Breadcrumbs } from './breadcrumbs';
import { Context } from './context';
import { DumpFiles } from './dump-files';
import { Exception } from './exception';
import { MissingArtifacts } from './missing-artifacts';
import { MissingSymbols } from './missing-symbols';
import type { Group } from './overview';
import { useViewParams } from './use-view-params';

// GraphQL has no recursion. The raw trace shows any causes below these.
export const OCCURRENCE = graphql(`
  query ShownOccurrence($id: ID!) {
    occurrence(id: $id) {
      ...OccurrenceContext
      group {
        id
        title
      }
      type
      message
      stack
      timestamp
      frames {
        ...ShownFrame
      }
      causes {
        ...ShownCause
        causes {
          ...ShownCause
          causes {
            ...ShownCause
            causes {
              ...ShownCause
              causes {
                ...ShownCause
              }
            }
          }
        }
      }
      breadcrumbs {
        timestamp
        category
        level
        message
        data
      }
      missingArtifacts {
        kind
        file
      }
      dump {
        ...ShownDump
      }
    }
  }
  fragment ShownCause on Cause {
    relation
    type
    message
    frames {
      ...ShownFrame
    }
  }
  fragment ShownFrame on Frame {
    function
    module
    package
    file
    line
    column
    inApp
    trust
    moduleOffset
    variables
    source {
      before
      line
      after
    }
  }
  fragment OccurrenceContext on Occurrence {
    app
    release
    environment
    platform
    caller
    transaction
    url
    userId
    traceId
    logger
    tags
    metadata
    captures
    adjustments {
      field
      reason
    }
  }
`);

const GONE = (
  <EmptyState title="There is no such occurrence">
    It may have been deleted, or retention may have pruned it.
  </EmptyState>
);

export function OccurrenceTab({ group }: { group: Group }) {
  const [params, setParams] = useSearchParams();
  const viewParams = useViewParams();
  const latestId = group.latestOccurrence?.id;
  // A newer error must not replace the one that is being read.
  const [pinnedId, setPinnedId] = useState(latestId);
  const [isRaw, setRaw] = useState(false);
  const id = params.get('occurrence') ?? pinnedId;
  const query = useQuery(
    OCCURRENCE,
    { id: id ?? '' },
    // An upload gives it other frames.
    { enabled: Boolean(id), keepPrevious: true, refetchInterval: POLL_MS },
  );
  // A split may take the pinned one away, and retention may prune it.
  const hasLeft =
    !id || (query.data && !query.isPlaceholderData && query.data.occurrence?.group.id !== group.id);
  if (hasLeft && id === pinnedId && pinnedId !== latestId) setPinnedId(latestId);
  if (!id) return GONE;

  function showLatest(): void {
    setPinnedId(latestId);
    setParams(viewParams(), { replace: true });
  }

  return (
    <Loaded query={query}>
      {({ occurrence }) =>
        occurrence ? (
          <>
            <div className="row spread">
              <p className="muted">
                {id === latestId ? 'Latest occurrence' : 'Occurrence'},{' '}
                <Time value={occurrence.timestamp} exact />
              </p>
              <div className="row">
                {id !== latestId && <Button onClick={showLatest}>Show the latest</Button>}
                {occurrence.stack && (
                  <Button aria-pressed={isRaw} onClick={() => setRaw(!isRaw)}>
                    Raw trace
                  </Button>
                )}
              </div>
            </div>
            {hasLeft && (
              <p className="notice">
                This error is now in{' '}
                <Link href={groupPath(group.project.slug, occurrence.group.id)}>
                  {occurrence.group.title}
                </Link>
                .
              </p>
            )}
            {occurrence.frames[0]?.trust && <MissingSymbols groupId={group.id} />}
            {isRaw && occurrence.stack ? (
              <pre>{occurrence.stack}</pre>
            ) : (
              <Exception key={id} exception={occurrence} />
            )}
            <MissingArtifacts
              missing={occurrence.missingArtifacts.filter(({ kind }) => kind !== 'native')}
            />
            {occurrence.dump && <DumpFiles dump={occurrence.dump} />}
            <Breadcrumbs breadcrumbs={occurrence.breadcrumbs} errorTime={occurrence.timestamp} />
            <Context occurrence={occurrence} />
          </>
        ) : (
          GONE
        )
      }
    </Loaded>
  );
}

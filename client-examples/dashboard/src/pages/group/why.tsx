import { useState } from 'react';
import { graphql, useQuery } from '../../api';
import { Button, Loaded } from '../../components';
import { Pager } from '../../components/pager';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import { splitKeys } from '../../triage/merge';
import { useAction } from '../../triage/use-action';
import { Explanation } from './explanation';
import { Lineage } from './lineage';
import type { Group } from './overview';

export const KEYS = graphql(`
  query GroupKeys($id: ID!, $after: String) {
    group(id: $id) {
      mergedGroups(first: 200) {
        groupId
        title
        count
      }
      keys(first: 10, after: $after) {
        totalCount
        pageInfo {
          hasNextPage
          hasPreviousPage
          endCursor
        }
        nodes {
          id
          title
          count
          explanation {
            ...ShownExplanation
          }
        }
      }
    }
  }
  fragment ShownExplanation on Explanation {
    plugin
    version
    parts
    match {
      plugin
      reason
      score
      key {
        title
      }
    }
    steps {
      plugin
      outcome
      reason
      parts
    }
    ignoredFrames {
      reason
      frame {
        function
        module
        package
        file
        line
      }
    }
  }
`);

export function Why({ group: { id, splitBy } }: { group: Group }) {
  const { viewer } = useSession();
  const [after, setAfter] = useState<string | null>(null);
  const query = useQuery(KEYS, { id, after }, { keepPrevious: true });
  const { run, isPending } = useAction();
  return (
    <Loaded query={query}>
      {({ group }) =>
        group && (
          <>
            <p className="muted">
              Errors with the same key are one group. This group has{' '}
              {counted(group.keys.totalCount, 'key')}.
            </p>
            <Lineage id={id} mergedGroups={group.mergedGroups} splitBy={splitBy} />
            {group.keys.nodes.map((key) => (
              <article key={key.id} className="stack entry">
                <div className="entry-head">
                  <h3>{key.title}</h3>
                  <span className="muted">{counted(key.count, 'error')}</span>
                  {viewer.mayTriage && group.keys.totalCount > 1 && (
                    <Button busy={isPending} onClick={() => run(() => splitKeys(id, [key.id]))}>
                      Split off
                    </Button>
                  )}
                </div>
                <Explanation explanation={key.explanation} />
              </article>
            ))}
            <Pager pageInfo={group.keys.pageInfo} onPage={setAfter} />
          </>
        )
      }
    </Loaded>
  );
}

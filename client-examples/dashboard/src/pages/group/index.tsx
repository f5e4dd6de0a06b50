import { useEffect, useLayoutEffect, useState } from 'react';
import { Link, Redirect, useSearch } from 'wouter';
import { graphql, useQuery, useSubscription } from '../../api';
import { useLiveRefresh } from '../../api/use-live-refresh';
import { EmptyState, Loaded, Page, toast } from '../../components';
import { GROUP_MATCHES } from '../../filter/group-matches';
import { useSession } from '../../session/session';
import { groupPath, sectionPath } from '../../shell/paths';
import { Actions } from './actions';
import { ACTIVITY } from './activity';
import { Branches } from './branches';
import { Callers } from './callers';
import { CommonTags } from './common-tags';
import { FREQUENCY, FrequencyChart } from './frequency-chart';
import './group.css';
import { Matches } from './matches';
import { OCCURRENCE } from './occurrence';
import { OVERVIEW, type Group } from './overview';
import { Ownership } from './ownership';
import { Standing } from './standing';
import { Tabs } from './tabs';
import { KEYS } from './why';

const UPDATED = graphql(`
  subscription ShownGroupUpdated($project: String!, $after: String) {
    groupUpdated(project: $project, after: $after) {
      cursor
      id
    }
  }
`);
const REMOVED = graphql(`
  subscription ShownGroupRemoved($project: String!, $after: String) {
    groupRemoved(project: $project, after: $after) {
      cursor
      groupId
    }
  }
`);
/** The list of occurrences is not among them: it holds still for the reader. */
const LIVE = [OVERVIEW, FREQUENCY, ACTIVITY, KEYS, OCCURRENCE, GROUP_MATCHES];

export default function GroupPage({ id }: { id: string }) {
  const project = useSession().project.slug;
  const search = useSearch();
  const query = useQuery(OVERVIEW, { project, id });
  const refreshLive = useLiveRefresh(LIVE);
  const [after, setAfter] = useState<string>();
  if (!after && query.data) setAfter(query.data.groups.feedCursor);
  const feed = after ? { project, after } : null;
  useSubscription(UPDATED, feed, ({ groupUpdated }) => groupUpdated.id === id && refreshLive());
  useSubscription(
    REMOVED,
    feed,
    ({ groupRemoved }) => groupRemoved.groupId === id && refreshLive(),
  );
  useEffect(() => {
    scrollTo(0, 0);
  }, []);

  return (
    <Loaded query={query}>
      {({ group }) => {
        if (!group) {
          return (
            <Page title="Not found">
              <EmptyState title="There is no such group">
                It may have been deleted.{' '}
                <Link href={sectionPath(project, 'groups')}>Go to the groups</Link>
              </EmptyState>
            </Page>
          );
        }
        if (group.id === id && group.project.slug === project) return <GroupView group={group} />;
        // It was merged into another. A cached answer may be from before an unmerge.
        if (query.isFetching) return null;
        return (
          <>
            {group.id !== id && <MergedNotice title={group.title} />}
            <Redirect
              to={groupPath(group.project.slug, group.id) + (search && `?${search}`)}
              replace
            />
          </>
        );
      }}
    </Loaded>
  );
}

/** Without it, the next press of Resolve would be meant for the group that was here. */
function MergedNotice({ title }: { title: string }) {
  useLayoutEffect(() => toast(`That group is now part of “${title}”.`), [title]);
  return null;
}

function GroupView({ group }: { group: Group }) {
  const { viewer } = useSession();
  return (
    <div className="group-page">
      <Page
        title={group.title}
        description={<Standing group={group} />}
        actions={viewer.mayTriage && <Actions group={group} />}
      >
        <Ownership group={group} />
        <div className="group-columns">
          <div className="stack">
            <Branches group={group} />
            <Matches group={group} />
            <FrequencyChart group={group} />
            <Tabs group={group} />
          </div>
          <div className="stack">
            <Callers group={group} />
            <CommonTags facets={group.facets} status={group.status} />
          </div>
        </div>
      </Page>
    </div>
  );
}

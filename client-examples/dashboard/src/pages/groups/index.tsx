import { useState } from 'react';
import { Button, Loaded, Page } from '../../components';
import { Pager } from '../../components/pager';
import { undoLatest } from '../../components/toast';
import { useShortcuts } from '../../components/use-shortcuts';
import { isPlainWords } from '../../filter/search-terms';
import { ALL_PROJECTS, useSession } from '../../session/session';
import '../../triage/triage.css';
import { BetterGrouping } from './better-grouping';
import { BudgetNotice } from './budget-notice';
import { Filters } from './filters';
import { FirstError } from './first-error';
import { GroupList } from './group-list';
import './groups.css';
import { IndexingNotice } from './indexing-notice';
import { useListAddress } from './list-address';
import { MatchingErrors } from './matching-errors';
import { NearGroups } from './near-groups';
import { ShortcutsDialog } from './shortcuts-dialog';
import { StatusTabs } from './status-tabs';
import { useAttention } from './use-attention';
import { useLiveGroups } from './use-live-groups';

export default function GroupsPage() {
  const address = useListAddress();
  const query = useLiveGroups(address);
  const { viewer, project } = useSession();
  const isAll = project.slug === ALL_PROJECTS.slug;
  const { search } = address.errorFilter;
  // Past the first page, it may be the cursor that is refused.
  const refusal =
    search && !address.variables.after && query.error?.isRefusal ? query.error.message : undefined;
  const findsNothing =
    !query.isPlaceholderData && !address.variables.after && query.data?.groups.edges.length === 0;
  const onErrors = useAttention();
  const [isHelping, setHelping] = useState(false);
  useShortcuts({ '?': () => setHelping(true), z: viewer.mayTriage && undoLatest });

  if (!isAll && query.data?.anyGroup.nodes.length === 0) {
    return (
      <Page title="Groups">
        <FirstError />
      </Page>
    );
  }
  return (
    <Page
      title="Groups"
      actions={
        <>
          <Button variant="quiet" className="wide-only" onClick={() => setHelping(true)}>
            Shortcuts
          </Button>
          <StatusTabs address={address} />
        </>
      }
    >
      {!isAll && <BudgetNotice />}
      {!isAll && <BetterGrouping />}
      <Filters address={address} refusal={refusal} />
      {search && <IndexingNotice />}
      {!refusal && (
        <Loaded query={query}>
          {({ groups }) => (
            <>
              <GroupList
                groups={groups}
                address={address}
                isStale={query.isPlaceholderData}
                isCurrent={query.isFetchedAfterMount}
                hasAttentionBelow={onErrors.hasAttention}
              />
              <Pager
                pageInfo={groups.pageInfo}
                onPage={(after) => {
                  address.change({ after });
                  scrollTo(0, 0);
                }}
              />
            </>
          )}
        </Loaded>
      )}
      {search && findsNothing && !isAll && isPlainWords(search) && <NearGroups text={search} />}
      <div {...onErrors.handlers}>
        {search && query.data && (
          <MatchingErrors address={address} isHeld={onErrors.hasAttention} />
        )}
      </div>
      {isHelping && <ShortcutsDialog onClose={() => setHelping(false)} />}
    </Page>
  );
}

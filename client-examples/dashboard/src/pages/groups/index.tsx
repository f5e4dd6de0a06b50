import { useState } from 'react';
import { Button, Loaded, Page } from '../../components';
import { Pager } from '../../components/pager';
import { undoLatest } from '../../components/toast';
import { useShortcuts } from '../../components/use-shortcuts';
import { useSession } from '../../session/session';
import '../../triage/triage.css';
import { BetterGrouping } from './better-grouping';
import { BudgetNotice } from './budget-notice';
import { Filters, StatusTabs } from './filters';
import { FirstError } from './first-error';
import { GroupList } from './group-list';
import './groups.css';
import { useListAddress } from './list-address';
import { ShortcutsDialog } from './shortcuts-dialog';
import { useLiveGroups } from './use-live-groups';

export default function GroupsPage() {
  const address = useListAddress();
  const { query, fates } = useLiveGroups(address);
  const { viewer } = useSession();
  const [isHelping, setHelping] = useState(false);
  useShortcuts({ '?': () => setHelping(true), z: viewer.mayTriage && undoLatest });

  if (query.data?.anyGroup.nodes.length === 0) {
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
      <BudgetNotice />
      <BetterGrouping />
      <Filters address={address} />
      <Loaded query={query}>
        {({ groups }) => (
          <>
            <GroupList
              groups={groups}
              fates={fates}
              address={address}
              isStale={query.isPlaceholderData}
              isCurrent={query.isFetchedAfterMount}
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
      {isHelping && <ShortcutsDialog onClose={() => setHelping(false)} />}
    </Page>
  );
}

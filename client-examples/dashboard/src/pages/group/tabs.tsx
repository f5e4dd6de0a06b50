import { Activity as Kept, useState, type ComponentType } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { withParams } from '../../shell/paths';
import { Activity } from './activity';
import { OccurrenceTab } from './occurrence';
import { Occurrences } from './occurrences';
import type { Group } from './overview';
import { Similar } from './similar';
import { useViewParams } from './use-view-params';
import { Why } from './why';

interface Tab {
  name: string;
  label: string;
  Panel: ComponentType<{ group: Group }>;
}

const STACK: Tab = { name: 'stack', label: 'Stack', Panel: OccurrenceTab };
const ACTIVITY: Tab = { name: 'activity', label: 'Activity', Panel: Activity };
const TABS: Tab[] = [
  STACK,
  { name: 'occurrences', label: 'Occurrences', Panel: Occurrences },
  { name: 'why', label: 'Why this group?', Panel: Why },
  { name: 'similar', label: 'Similar', Panel: Similar },
  ACTIVITY,
];

export function Tabs({ group }: { group: Group }) {
  const [path] = useLocation();
  const [params] = useSearchParams();
  const viewParams = useViewParams();
  const current = TABS.find(({ name }) => name === params.get('tab')) ?? STACK;
  // Once opened it is only hidden, since it may hold the draft of a note.
  const [keepsActivity, setKeepsActivity] = useState(false);
  if (current === ACTIVITY && !keepsActivity) setKeepsActivity(true);
  return (
    <section className="card tabbed" aria-label={current.label}>
      <nav aria-label="Views of the group">
        {TABS.map((tab) => (
          <Link
            key={tab.name}
            href={withParams(path, viewParams(tab === STACK ? {} : { tab: tab.name }))}
            replace
            aria-current={tab === current ? 'page' : undefined}
          >
            {tab.label}
          </Link>
        ))}
      </nav>
      <div className="stack panel">
        <h2 className="visually-hidden">{current.label}</h2>
        {current !== ACTIVITY && <current.Panel group={group} />}
        {keepsActivity && (
          <Kept mode={current === ACTIVITY ? 'visible' : 'hidden'}>
            <ACTIVITY.Panel group={group} />
          </Kept>
        )}
      </div>
    </section>
  );
}

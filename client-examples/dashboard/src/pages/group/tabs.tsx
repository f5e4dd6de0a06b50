import type { ComponentType } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { Activity } from './activity';
import { OccurrenceTab } from './occurrence';
import { Occurrences } from './occurrences';
import type { Group } from './overview';
import { Similar } from './similar';
import { Why } from './why';

interface Tab {
  name: string;
  label: string;
  Panel: ComponentType<{ group: Group }>;
}

const STACK: Tab = { name: 'stack', label: 'Stack', Panel: OccurrenceTab };
const TABS: Tab[] = [
  STACK,
  { name: 'occurrences', label: 'Occurrences', Panel: Occurrences },
  { name: 'why', label: 'Why this group?', Panel: Why },
  { name: 'similar', label: 'Similar', Panel: Similar },
  { name: 'activity', label: 'Activity', Panel: Activity },
];

export function Tabs({ group }: { group: Group }) {
  const [path] = useLocation();
  const [params] = useSearchParams();
  const current = TABS.find(({ name }) => name === params.get('tab')) ?? STACK;
  return (
    <section className="card tabbed" aria-label={current.label}>
      <nav aria-label="Views of the group">
        {TABS.map((tab) => (
          <Link
            key={tab.name}
            href={tab === STACK ? path : `${path}?tab=${tab.name}`}
            replace
            aria-current={tab === current ? 'page' : undefined}
          >
            {tab.label}
          </Link>
        ))}
      </nav>
      <div className="stack panel">
        <h2 className="visually-hidden">{current.label}</h2>
        <current.Panel group={group} />
      </div>
    </section>
  );
}

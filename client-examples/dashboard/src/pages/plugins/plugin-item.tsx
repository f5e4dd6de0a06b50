import type { ReactNode } from 'react';
import { Badge, Time } from '../../components';
import { Item } from '../../components/item-list';
import { counted } from '../../format/count';
import { labelOf } from '../../format/words';
import type { Plugin } from './operations';
import { recordOf } from './option-fields';

export function PluginItem({ plugin, actions }: { plugin: Plugin; actions: ReactNode }) {
  const { name, kind, version, state, description, switchedOffReason, usage } = plugin;
  const options = Object.entries(recordOf(plugin.options));
  const badges = (
    <>
      <Badge tone={kind === 'BUILT_IN' ? 'neutral' : 'accent'}>
        {labelOf(kind)} · v{version}
      </Badge>
      {state !== 'ENABLED' && (
        <Badge tone={state === 'DISABLED' ? 'warning' : 'danger'}>{labelOf(state)}</Badge>
      )}
    </>
  );
  return (
    <Item name={name} badges={badges} actions={actions}>
      {description && <p>{description}</p>}
      {options.length > 0 && (
        <p className="plugin-options muted">
          {options.map(([option, value]) => (
            <code key={option}>
              {option}: {JSON.stringify(value)}
            </code>
          ))}
        </p>
      )}
      {usage.calls > 0 && <p className="muted small">{describeUsage(usage)}</p>}
      {switchedOffReason && <p className="problem">{switchedOffReason}</p>}
      {usage.lastError && (
        <p className="problem small">
          Last failure
          {usage.lastErrorAt && (
            <>
              , <Time value={usage.lastErrorAt} />
            </>
          )}
          : {usage.lastError}
        </p>
      )}
    </Item>
  );
}

function describeUsage({ calls, hits, failures, meanMilliseconds }: Plugin['usage']): string {
  const mean = meanMilliseconds ?? 0;
  const latency = mean < 1 ? `${Math.ceil(mean * 1000)} µs` : `${mean.toFixed(1)} ms`;
  return `${counted(hits, 'hit')} in ${counted(calls, 'call')} · ${latency} a call · ${counted(failures, 'failure')}`;
}

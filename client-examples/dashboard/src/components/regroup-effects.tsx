import { graphql } from '../api';
import { counted } from '../format/count';
import type {
  EffectPartsFragment,
  GroupStatus,
  RegroupEffectsFragment,
} from '../generated/graphql';
import { StatusBadge } from '../triage/badges';
import { Badge } from './badge';
import './regroup-effects.css';

graphql(`
  fragment EffectParts on Effect {
    size
    portions(first: 5) {
      count
      futureTitle
      futureStatus
      group {
        title
        status
      }
      example {
        message
      }
    }
  }
`);

graphql(`
  fragment RegroupEffects on RegroupPreview {
    examined
    isComplete
    mergeCount
    splitCount
    reopenedCount
    skipped {
      count
      plugins
    }
    merges(first: 10) {
      ...EffectParts
    }
    splits(first: 10) {
      ...EffectParts
    }
  }
`);

/** The groups that a change would merge and split. */
export function RegroupEffects({ preview }: { preview: RegroupEffectsFragment }) {
  const { examined, isComplete, mergeCount, splitCount, merges, splits, reopenedCount, skipped } =
    preview;
  const unshown = mergeCount + splitCount - merges.length - splits.length;
  const outcome =
    mergeCount + splitCount === 0
      ? 'No group would change'
      : `${counted(mergeCount, 'merge')} and ${counted(splitCount, 'split')}`;
  return (
    <div className="stack">
      <p>
        <strong>{outcome}</strong>
        <span className="muted">
          , judging by {isComplete ? 'all' : 'the latest'} {counted(examined, 'error')}.
        </span>
      </p>
      {reopenedCount > 0 && (
        <p>{counted(reopenedCount, 'group')} would be reopened, so that no open bug is hidden.</p>
      )}
      {skipped && <SkippedErrors {...skipped} />}
      {merges.map((effect, index) => (
        <Effect key={index} effect={effect} isMerge />
      ))}
      {splits.map((effect, index) => (
        <Effect key={index} effect={effect} isMerge={false} />
      ))}
      {unshown > 0 && <p className="muted">And {counted(unshown, 'smaller change')}.</p>}
    </div>
  );
}

export function SkippedErrors({ count, plugins }: { count: number; plugins: string[] }) {
  return (
    <p className="problem">
      {plugins.join(' and ')} failed on {counted(count, 'error')}, which regrouping skips.
    </p>
  );
}

function Effect({
  effect: { size, portions },
  isMerge,
}: {
  effect: EffectPartsFragment;
  isMerge: boolean;
}) {
  const [largest] = portions;
  const areAllOpen = portions.every(
    ({ group, futureStatus }) => group.status === 'OPEN' && futureStatus === 'OPEN',
  );
  const badge = (status?: GroupStatus | null) =>
    !areAllOpen && status && <StatusBadge status={status} />;
  return (
    <div className="regroup-effect">
      <p>
        <Badge tone={isMerge ? 'accent' : 'warning'}>
          {isMerge ? `${size} merge into` : `Splits in ${size}`}
        </Badge>{' '}
        <strong>{isMerge ? largest?.futureTitle : largest?.group.title}</strong>{' '}
        {badge(isMerge ? largest?.futureStatus : largest?.group.status)}
      </p>
      <ul className="plain-list">
        {portions.map(({ count, futureTitle, futureStatus, group, example }, index) => (
          <li key={index}>
            <span className="truncate" title={example?.message ?? undefined}>
              {isMerge ? group.title : futureTitle}
            </span>
            <span className="muted">
              {badge(isMerge ? group.status : futureStatus)} {counted(count, 'error')}
            </span>
          </li>
        ))}
        {size > portions.length && <li className="muted">and {size - portions.length} more</li>}
      </ul>
    </div>
  );
}

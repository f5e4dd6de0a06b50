import type { Relation, ShownCauseFragment } from '../../generated/graphql';
import { Frames } from './frames';

interface Shown extends Omit<ShownCauseFragment, 'relation' | '__typename'> {
  relation?: Relation;
  causes?: Shown[];
}

const RELATIONS: Record<Relation, string> = {
  CAUSE: 'Caused by',
  MEMBER: 'Includes',
  SUPPRESSED: 'Suppressed',
};

export function Exception({ exception }: { exception: Shown }) {
  const { relation, type, message, frames, causes = [] } = exception;
  return (
    <div className={relation ? 'stack cause' : 'stack'}>
      <div>
        <h3>
          {relation && <span className="muted">{RELATIONS[relation]} </span>}
          {type ?? 'Message'}
        </h3>
        <p className="mono verbatim">{message}</p>
      </div>
      {frames.length > 0 && <Frames frames={frames} />}
      {causes.map((cause, index) => (
        <Exception key={index} exception={cause} />
      ))}
    </div>
  );
}

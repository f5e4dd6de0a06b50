import type { OccurrenceContextFragment } from '../../generated/graphql';
import { pairsOf } from './pairs';
import { SearchLink } from './search-link';

export function Context({ occurrence }: { occurrence: OccurrenceContextFragment }) {
  const {
    app,
    release,
    environment,
    platform,
    caller,
    transaction,
    url,
    userId,
    traceId,
    logger,
    tags,
    metadata,
    captures,
    adjustments,
  } = occurrence;
  const pairs = pairsOf({
    caller,
    transaction,
    url,
    user: userId,
    trace: traceId,
    app,
    release,
    environment,
    platform,
    logger,
    tags,
    metadata,
    captures,
  });
  return (
    <>
      {pairs.length > 0 && <h3>Context</h3>}
      <dl className="pairs">
        {pairs.map(([name, value], index) => (
          <div key={index}>
            <dt>{name}</dt>
            <dd className="mono verbatim">
              <SearchLink name={name} value={value} />
            </dd>
          </div>
        ))}
      </dl>
      {adjustments.map(({ field, reason }, index) => (
        <p key={index} className="muted small">
          <code>{field}</code>: {reason}
        </p>
      ))}
    </>
  );
}

import { hash } from 'node:crypto';
import { textIn, type Fields } from '../loose.js';
import { attributesIn, hasException, labelIn } from './attributes.js';
import { identityOf, type Thrown } from './span-errors.js';

/** Where an exception was seen, by which its other records are known. */
export interface Passage {
  /** The same each time that this record is sent. */
  id: string;
  /** The same for all records of one exception. */
  exception: string;
  /** The spans that recorded it. A log has none. */
  spanIds: string[];
  /** The nearest enclosing span that was not in the request. */
  parentSpanId?: string;
}

export function spanPassage({
  fields,
  attributes,
  inner,
  ancestors,
  index,
}: Thrown<unknown>): Passage | undefined {
  const [traceId, spanId] = [labelIn(fields.traceId), labelIn(fields.spanId)];
  if (!traceId || !spanId) return undefined;
  const parentSpanId = labelIn((ancestors.at(-1)?.fields ?? fields).parentSpanId);
  return {
    id: digest(traceId, spanId, index),
    exception: digest(traceId, identityOf(attributes)),
    spanIds: [spanId, ...inner.flatMap((span) => labelIn(span.fields.spanId) ?? [])].map((id) =>
      digest(id),
    ),
    parentSpanId: parentSpanId && digest(parentSpanId),
  };
}

export function logPassage(record: Fields, at: number): Passage | undefined {
  const [traceId, spanId] = [labelIn(record.traceId), labelIn(record.spanId)];
  const attributes = attributesIn(record.attributes);
  if (!traceId || !spanId || !hasException(attributes)) return undefined;
  const exception = digest(traceId, identityOf(attributes));
  const id = digest(
    exception,
    spanId,
    textIn(record.timeUnixNano),
    textIn(record.observedTimeUnixNano),
    at,
  );
  return { id, exception, spanIds: [] };
}

/** Passages are remembered, and a sender's texts may be of any length. */
function digest(...parts: unknown[]): string {
  return hash('sha256', JSON.stringify(parts), 'base64url').slice(0, 16);
}

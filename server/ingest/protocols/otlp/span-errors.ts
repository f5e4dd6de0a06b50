import { SIZES } from '../../../engine/event/sizes.js';
import { isInApp } from '../../../engine/stacks/in-app.js';
import { readPrinted } from '../../../engine/stacks/read-printed.js';
import { fieldsIn, listIn, textIn, type Fields } from '../loose.js';
import { attributesIn } from './attributes.js';

/** No real trace is deeper, and a made-up one may be a circle. */
const MOST_ANCESTORS = 100;

export interface Span<Origin> {
  fields: Fields;
  origin: Origin;
}

/** One exception, which each span that it passed may have recorded. */
export interface Thrown<Origin> extends Span<Origin> {
  /** The attributes of the outermost record of it, and that record's place among its span's. */
  attributes: Fields;
  timeUnixNano: unknown;
  index: number;
  /** The spans inside this one that recorded it too, from the outside in. */
  inner: (Span<Origin> & { attributes: Fields })[];
  /** The spans of the request that enclose this one, nearest first. */
  ancestors: Span<Origin>[];
}

/** Finds the exceptions of a request's spans, each once. */
export function thrownIn<Origin>(spans: Span<Origin>[]): Thrown<Origin>[] {
  const idOf = ({ traceId }: Fields, spanId: unknown) => `${textIn(traceId)} ${textIn(spanId)}`;
  const failed = spans.filter(({ fields }) => listIn(fields.events).some(isException));
  const byId = new Map(
    failed.length > 0 ? spans.map((span) => [idOf(span.fields, span.fields.spanId), span]) : [],
  );
  const parentOf = ({ fields }: Span<Origin>) =>
    textIn(fields.parentSpanId) ? byId.get(idOf(fields, fields.parentSpanId)) : undefined;

  const records = failed.map((span) => {
    const ancestors: Span<Origin>[] = [];
    for (let at = parentOf(span); at && ancestors.length < MOST_ANCESTORS; at = parentOf(at))
      ancestors.push(at);
    return { span, ancestors };
  });
  const all: Thrown<Origin>[] = [];
  /** By span and exception: those that no inner span has yet been found to share. */
  const unclaimed = new Map<Span<Origin>, Map<string, Thrown<Origin>[]>>();
  // From the outside in. Of two calls that failed alike, only the last can have failed their caller.
  for (const { span, ancestors } of records
    .toReversed()
    .toSorted((a, b) => a.ancestors.length - b.ancestors.length)) {
    const own = new Map<string, Thrown<Origin>[]>();
    unclaimed.set(span, own);
    for (const [index, event] of listIn(span.fields.events)
      .filter(isException)
      .map(fieldsIn)
      .entries()) {
      const attributes = attributesIn(event.attributes);
      const identity = identityOf(attributes);
      const outer = ancestors
        .map((one) => unclaimed.get(one)?.get(identity))
        .find(Boolean)
        ?.pop();
      const thrown = outer ?? {
        ...span,
        attributes,
        timeUnixNano: event.timeUnixNano,
        index,
        inner: [],
        ancestors,
      };
      if (outer) outer.inner.push({ ...span, attributes });
      else all.push(thrown);
      own.set(identity, [...(own.get(identity) ?? []).slice(-MOST_ANCESTORS), thrown]);
    }
  }
  const order = new Map(failed.map(({ fields }, at) => [fields, at]));
  return all.sort((a, b) => (order.get(a.fields) ?? 0) - (order.get(b.fields) ?? 0));
}

/**
 * In Python the stack grows on the way out. The innermost record may be sent alone, so that is the one to
 * group by, or a bug would have two keys. But one with no frame of the application's would join all callers.
 */
export function stackToGroupBy({ attributes, inner }: Thrown<unknown>): string | undefined {
  const stackIn = (record: Fields) => textIn(record['exception.stacktrace']);
  const whole = stackIn(attributes);
  const shorter = inner
    .map((record) => stackIn(record.attributes))
    .filter((stack) => stack !== whole);
  return shorter.findLast(hasOwnFrame) ?? whole;
}

function hasOwnFrame(stack = ''): boolean {
  const read = readPrinted({ stack: stack.slice(0, SIZES.stack) }, undefined);
  return !!read?.exception.frames.some((frame) => isInApp(frame, read.platform));
}

/** Not its stack, nor its type's module, which logs leave out. */
export function identityOf(attributes: Fields): string {
  const type = textIn(attributes['exception.type']) ?? '';
  return `${type.slice(type.lastIndexOf('.') + 1)} ${textIn(attributes['exception.message'])}`;
}

function isException(event: unknown): boolean {
  return fieldsIn(event).name === 'exception';
}

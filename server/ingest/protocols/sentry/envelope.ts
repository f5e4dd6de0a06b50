import { enforceLimit } from '../../../lib/limits.js';
import { enforceValueCount } from '../../../lib/long-json.js';
import { fieldsIn, parseItem, parseObject, type Fields } from '../loose.js';
import { addClientReport, type ClientDrops } from './client-report.js';
import { parseEvent } from './parse-event.js';
import { eventOfReport } from './security-reports.js';

const LINE_FEED = 0x0a;
const READ_ITEMS = new Set(['event', 'security', 'raw_security', 'client_report']);

interface Envelope {
  header: Fields;
  /** An event that cannot be read is here too, with no fields, so that it gets counted. */
  events: Fields[];
  clientDrops: ClientDrops | undefined;
}

/** An item with no type may have been an event, so it is kept to be counted. */
export function isReadItem(type: unknown): boolean {
  return typeof type !== 'string' || READ_ITEMS.has(type);
}

export function readEnvelopeHeader(body: Buffer): Fields {
  const end = body.indexOf(LINE_FEED);
  const length = end < 0 ? body.length : end;
  // Through a tunnel, it is read before the sender is known.
  enforceLimit('anonymousBytes', length, "The envelope's header is too long");
  const line = body.toString('utf8', 0, length);
  return parseObject(line.trimStart(), "The envelope's header");
}

/**
 * An envelope is a header line, then items: each a header line and a payload, which runs for its
 * stated `length` or to the end of the line.
 */
export function readEnvelope(body: Buffer): Envelope {
  const endOfLine = (start: number) => {
    const end = body.indexOf(LINE_FEED, start);
    return end < 0 ? body.length : end;
  };
  let end = endOfLine(0);
  const header = readEnvelopeHeader(body);
  const events: Fields[] = [];
  let clientDrops: ClientDrops | undefined;
  let hasUnknownItem = false;

  for (let items = 1; end + 1 < body.length; items += 1) {
    enforceLimit('envelopeItems', items, 'The envelope has too many items');
    const headerEnd = endOfLine(end + 1);
    const line = body.toString('utf8', end + 1, headerEnd);
    end = headerEnd;
    if (line.trim() === '') continue;

    enforceValueCount(line);
    const { type, length } = parseItem(line);
    const start = Math.min(headerEnd + 1, body.length);
    end = typeof length === 'number' ? start + length : endOfLine(start);
    const isFramed = end >= start && (end === body.length || body[end] === LINE_FEED);
    if (!isFramed) {
      // Nothing tells where the next item starts. The events before this one still count.
      if (type === 'event' || events.length === 0) events.push(fieldsIn(undefined));
      break;
    }
    if (typeof type === 'string' && READ_ITEMS.has(type)) {
      const text = body.toString('utf8', start, end);
      enforceValueCount(text);
      if (type === 'client_report') addClientReport((clientDrops ??= {}), parseItem(text));
      else events.push(type === 'raw_security' ? eventOfReport(parseItem(text)) : parseEvent(text));
    }
    hasUnknownItem ||= typeof type !== 'string';
  }
  // It may have been an event. Stray lines look like many items, so they count once.
  if (hasUnknownItem) events.push(fieldsIn(undefined));
  enforceLimit('batchSize', events.length, 'The envelope has too many events');
  return { header, events, clientDrops };
}

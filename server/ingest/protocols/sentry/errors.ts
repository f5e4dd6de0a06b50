import type { ErrorInput } from '../../../engine/event/error-input.js';
import { CRASHY_HEADER } from '../../../engine/stacks/parsers/crashy.js';
import { isCrashyEvent, translateCrashy } from '../crashy/translate.js';
import { parseObject, type Fields } from '../loose.js';
import { readEnvelope } from './envelope.js';
import { translateSentry } from './translate.js';

/** Sentry itself takes no larger event. */
const LONGEST_DUMP_EVENT = 2 ** 20;

export function errorsInEnvelope(body: Buffer) {
  const { header, events, clientDrops } = readEnvelope(body);
  const errors = events.map((event, index) =>
    errorOf(event, index === 0 ? header.event_id : undefined),
  );
  return { errors, clientDrops };
}

/**
 * For an envelope that came with a minidump, whose event only describes that. It gives nothing for one
 * that has several events, or is too long to read without a thread.
 */
export function readDumpEnvelope(body: Buffer) {
  if (body.length > LONGEST_DUMP_EVENT) return undefined;
  const { header, events, clientDrops = {} } = readEnvelope(body);
  const event: Fields = { event_id: header.event_id, ...events[0] };
  const hasOwnError = !!(event.exception ?? event.message ?? event.logentry);
  return events.length > 1 ? undefined : { event, hasOwnError, clientDrops };
}

/** For the older store route, whose body is one event or a report in plain text. */
export function errorsInEvent(text: string): ErrorInput[] {
  if (CRASHY_HEADER.test(text.trimStart())) return [{ stack: text, level: 'fatal' }];
  const event = parseObject(text, 'The event');
  // Clients from before envelopes send their transactions here too.
  return event.type === 'transaction' ? [] : [errorOf(event)];
}

function errorOf(event: Fields, envelopeId?: unknown): ErrorInput {
  return isCrashyEvent(event) ? translateCrashy(event) : translateSentry(event, envelopeId);
}

import type {
  ErrorEvent,
  Exception,
  Frame,
  ReportedError,
  ReportedException,
} from '../event/error-event.js';
import { ownValue } from '../event/json.js';
import { SIZES } from '../event/sizes.js';
import { truncate } from '../event/text.js';
import { finishException, type Room } from './finish-exception.js';
import { readOrRecall } from './known-traces.js';
import { liftQuotedTraces, mayQuoteTraces } from './lift-quoted.js';
import { readPlatform, type Platform } from './platform.js';
import { readPrinted, type Reading } from './read-printed.js';
import { withRecordRead } from './records/record-in-message.js';
import { finishSentFrames } from './sent-frames.js';

/** Parses an error's printed traces. What the sender stated outright wins over what they say. */
export function parseError(reported: ReportedError): ErrorEvent {
  const error = withRecordRead(reported);
  const hint = readPlatform(error.platform);
  const { exception, platform, stack } = readOrRecall(error, hint, readInFull);
  const { stacks, types } = error.symbols ?? {};
  const refined = refine(exception, platform, stacks);
  const { type, message, frames, causes } = types ? withTypes(refined, types) : refined;
  const event = {
    ...error,
    type,
    message,
    frames,
    causes,
    stack,
    platform: platform ?? error.platform,
  };
  // Or each call of a sandboxed plugin would carry every frame twice.
  if (event.symbols) event.symbols = undefined;
  if (event.variables) event.variables = undefined;
  return event;
}

function readInFull(error: ReportedException, hint: Platform | undefined): Reading {
  return complete(error, hint, { causes: SIZES.causes - countCauses(error) });
}

/** Lifts the traces that messages quote, and puts symbolicated frames in place. */
function refine(
  exception: Exception,
  platform: Platform | undefined,
  stacks?: Frame[][],
): Exception {
  const lift = (from: Exception) =>
    mayQuoteTraces(from)
      ? liftQuotedTraces(from, platform, { causes: SIZES.causes - countCauses(from) })
      : from;
  const lifted = lift(exception);
  if (!stacks) return lifted;
  // Stacks that were stored without those of the quoted traces would land on the wrong errors.
  return stacks.length === countCauses(lifted) + 1
    ? withStacks(lifted, [...stacks])
    : lift(withStacks(exception, [...stacks]));
}

/** Uses up `stacks`, depth first. */
function withStacks<Thrown extends Exception>(exception: Thrown, stacks: Frame[][]): Thrown {
  const frames = stacks.shift() ?? exception.frames;
  return {
    ...exception,
    frames,
    causes: exception.causes.map((cause) => withStacks(cause, stacks)),
  };
}

function withTypes<Thrown extends Exception>(
  thrown: Thrown,
  types: Record<string, string>,
): Thrown {
  const type = ownValue(types, thrown.type ?? '') ?? thrown.type;
  return { ...thrown, type, causes: thrown.causes.map((cause) => withTypes(cause, types)) };
}

function countCauses({ causes = [] }: ReportedException): number {
  return causes.reduce((count, cause) => count + 1 + countCauses(cause), 0);
}

function complete(reported: ReportedException, hint: Platform | undefined, room: Room): Reading {
  const read = readPrinted(reported, hint);
  const sent = reported.frames && finishSentFrames(reported.frames, read?.platform ?? hint);
  const platform = sent?.platform ?? read?.platform ?? hint;
  const printed =
    read && finishException(read.exception, platform, reported.causes ? { causes: 0 } : room);
  const isMessageTheTrace =
    read !== undefined &&
    read.stack === reported.message &&
    (read.platform !== undefined || read.exception.frames.length > 0);
  const exception = {
    type: reported.type ?? printed?.type,
    message: isMessageTheTrace
      ? messageOfTrace(reported, printed)
      : (reported.message ?? printed?.message),
    frames: sent?.frames.slice() ?? printed?.frames ?? [],
    causes:
      reported.causes?.map((cause) => ({
        ...complete(cause, platform, room).exception,
        relation: cause.relation ?? 'cause',
      })) ??
      printed?.causes ??
      [],
  };
  return { exception, platform, stack: read?.stack };
}

/** Where the sender's type takes the place of the trace's, the message keeps the latter and its lead. */
function messageOfTrace(reported: ReportedException, printed?: Exception): string | undefined {
  const { type, message } = printed ?? {};
  const nameOf = (qualified: string) => qualified.split(/[.:\\]/).at(-1);
  if (!type || !reported.type || nameOf(type) === nameOf(reported.type)) return message;
  // A sender that knew no type does not wrap the error, and the runtime's wording stays known.
  if (message && /^(?:Error|Exception)$/.test(reported.type)) return message;
  const [firstLine = ''] = reported.message?.split('\n', 1) ?? [];
  const lead = firstLine.slice(0, Math.max(firstLine.indexOf(type), 0));
  return truncate(lead + (message ? `${type}: ${message}` : type), SIZES.message);
}

import type {
  ErrorEvent,
  Exception,
  Frame,
  ReportedError,
  ReportedException,
} from '../event/error-event.js';
import { SIZES } from '../event/sizes.js';
import { finishException, type Room } from './finish-exception.js';
import { exceptionOf, findHeading, startsWithErrorType } from './heading.js';
import { bodyOf, recallTrace, rememberTrace } from './known-traces.js';
import { parseTrace } from './parse-trace.js';
import { readPlatform, type Platform } from './platform.js';
import { readLines } from './read-lines.js';
import { finishSentFrames } from './sent-frames.js';

/** Parses an error's printed traces. What the sender stated outright wins over what they say. */
export function parseError(error: ReportedError): ErrorEvent {
  const { exception, platform, stack } = readOutermost(error);
  const stacks = error.symbols?.stacks;
  const { type, message, frames, causes } = stacks ? withStacks(exception, [...stacks]) : exception;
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
  return event;
}

function readOutermost(error: ReportedError): Reading {
  const hint = readPlatform(error.platform);
  const body = bodyOf(error);
  const known = body === undefined ? undefined : recallTrace(body, hint);
  if (known) {
    const { type, message, stack } = error;
    return {
      exception: { type, message, frames: known.frames, causes: [] },
      platform: known.platform,
      stack,
    };
  }
  const reading = complete(error, hint, { causes: SIZES.causes - countCauses(error) });
  const { frames, causes } = reading.exception;
  if (body !== undefined && causes.length === 0)
    rememberTrace(body, hint, reading.platform, frames);
  return reading;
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

function countCauses({ causes = [] }: ReportedException): number {
  return causes.reduce((count, cause) => count + 1 + countCauses(cause), 0);
}

interface Reading {
  exception: Exception;
  platform?: Platform;
  stack?: string;
}

function complete(reported: ReportedException, hint: Platform | undefined, room: Room): Reading {
  const read = readPrinted(reported, hint);
  const sent = reported.frames && finishSentFrames(reported.frames, read?.platform ?? hint);
  const platform = sent?.platform ?? read?.platform ?? hint;
  const printed =
    read && finishException(read.exception, platform, reported.causes ? { causes: 0 } : room);
  const isMessageTheTrace = read?.platform !== undefined && read.stack === reported.message;
  const exception = {
    type: reported.type ?? printed?.type,
    message: isMessageTheTrace ? printed?.message : (reported.message ?? printed?.message),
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

function readPrinted(
  { stack, message, frames }: ReportedException,
  hint: Platform | undefined,
): Reading | undefined {
  // Loggers often have one field for everything.
  const text = stack ?? (!frames && message?.includes('\n') ? message : undefined);
  if (text === undefined) return undefined;
  const lines = readLines(text);
  const trace = parseTrace(lines, hint);
  if (trace) return { exception: trace.exception, platform: trace.platform, stack: text };
  if (stack === undefined) return undefined;
  const plain = lines
    .map((line) => line.text)
    .join('\n')
    .trim();
  const heading = startsWithErrorType(plain) ? findHeading([plain]) : { message: plain || stack };
  return { exception: exceptionOf(heading), stack };
}

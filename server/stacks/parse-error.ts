import type {
  ErrorEvent,
  Exception,
  ReportedError,
  ReportedException,
} from '../event/error-event.js';
import { parseTrace, type ParsedTrace } from './parse-trace.js';

/** Parses an error's printed traces. What the sender stated outright wins over what they say. */
export function parseError(error: ReportedError): ErrorEvent {
  const trace = traceOf(error);
  return { ...error, ...complete(error, trace), platform: error.platform ?? trace?.platform };
}

function traceOf({ stack, frames }: ReportedException): ParsedTrace | undefined {
  return stack && !frames ? parseTrace(stack) : undefined;
}

function complete(reported: ReportedException, trace: ParsedTrace | undefined): Exception {
  const printed = trace?.exception;
  const unparsed = trace ? undefined : reported.stack?.trim();
  return {
    type: reported.type ?? printed?.type,
    message: reported.message ?? printed?.message ?? unparsed,
    frames: reported.frames ?? printed?.frames ?? [],
    causes:
      reported.causes?.map((cause) => ({
        ...complete(cause, traceOf(cause)),
        relation: cause.relation ?? 'cause',
      })) ??
      printed?.causes ??
      [],
  };
}

import type { Exception, Frame, ReportedException } from '../event/error-event.js';
import type { JsonObject } from '../event/json.js';

export interface ShownFrame extends Frame {
  variables?: JsonObject;
}

/** Puts the local variables that were sent back on their frames, for a person to see. */
export function withVariables<Thrown extends Exception>(
  parsed: Thrown,
  { frames: sent, variables, causes }: ReportedException,
): Thrown {
  // Where symbols have added frames, the depths no longer hold.
  const isAligned = variables && sent?.length === parsed.frames.length;
  return {
    ...parsed,
    frames: isAligned
      ? parsed.frames.map((frame, depth): ShownFrame => ({ ...frame, variables: variables[depth] }))
      : parsed.frames,
    causes: parsed.causes.map((cause, at) => withVariables(cause, causes?.[at] ?? {})),
  };
}

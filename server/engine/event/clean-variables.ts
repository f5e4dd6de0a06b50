import { cleanMetadata } from './clean-context.js';
import type { FrameVariables } from './error-event.js';
import type { ErrorInput, FrameInput } from './error-input.js';
import { isRecord } from './json.js';
import { SIZES } from './sizes.js';
import { Trimmer } from './trimmer.js';

/**
 * The local variables of frames, by depth. `room` is for a whole error, and goes first to the
 * application's innermost frames. Variables are an excerpt, so a cut is not recorded as an adjustment.
 */
export function cleanVariables(
  frames: FrameInput[],
  room: { variables: number },
): FrameVariables | undefined {
  if (!frames.some(({ variables }) => variables)) return undefined;
  const trimmer = new Trimmer();
  const kept: FrameVariables = {};
  const byUse = [...frames.slice(0, SIZES.frames).entries()].toSorted(
    ([, a], [, b]) => Number(a.inApp === false) - Number(b.inApp === false),
  );
  for (const [depth, { variables }] of byUse) {
    if (!isRecord(variables) || Object.keys(variables).length === 0) continue;
    const size = Math.min(room.variables, SIZES.frameVariables);
    if (size <= 0) break;
    const allowance = { field: '', size, room: size, longestText: SIZES.name };
    kept[depth] = cleanMetadata(variables, trimmer, allowance);
    room.variables -= size - allowance.room;
  }
  return Object.keys(kept).length > 0 ? kept : undefined;
}

/** Those of an error and of its causes, as they were sent. */
export function variablesSent({ frames, causes }: ErrorInput, depth = 0): unknown[] {
  const own = frames?.slice(0, SIZES.frames).flatMap(({ variables }) => variables ?? []) ?? [];
  const nested = depth < SIZES.causes ? (causes?.slice(0, SIZES.causes) ?? []) : [];
  return [...own, ...nested.flatMap((cause) => variablesSent(cause, depth + 1))];
}

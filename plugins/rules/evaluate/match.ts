import type { ErrorEvent, Exception } from 'sheaf/plugin';
import { chainOf } from '../fields.js';
import type { Condition, Field, RuledFrame } from '../model.js';

/** Conditions on an exception must agree on one exception, and those on a frame on one frame. */
export function matchesError(conditions: Condition[], error: ErrorEvent): boolean {
  if (!allHold(conditions, 'error', error, error)) return false;
  const chain = chainOf(error);
  if (!chain.some((exception) => allHold(conditions, 'exception', error, exception))) return false;
  return (
    !conditions.some((condition) => scopeOf(condition) === 'frame') ||
    chain.some((exception) =>
      exception.frames.some((_, depth) => allHold(conditions, 'frame', error, exception, depth)),
    )
  );
}

/** The depths of the exception's frames that match. */
export function matchingDepths(
  conditions: Condition[],
  error: ErrorEvent,
  exception: Exception,
): number[] {
  const depths: number[] = [];
  if (!allHold(conditions, 'error', error, exception)) return depths;
  if (!allHold(conditions, 'exception', error, exception)) return depths;
  const isAboutFrames = conditions.some((condition) => scopeOf(condition) === 'frame');
  for (let depth = 0; depth < exception.frames.length; depth++)
    if (!isAboutFrames || allHold(conditions, 'frame', error, exception, depth)) depths.push(depth);
  return depths;
}

function scopeOf({ field, neighbour }: Condition): Field['scope'] {
  return neighbour ? 'frame' : field.scope;
}

function allHold(
  conditions: Condition[],
  scope: Field['scope'],
  error: ErrorEvent,
  exception: Exception,
  depth = 0,
): boolean {
  return conditions.every((condition) => {
    if (scopeOf(condition) !== scope) return true;
    const { field, pattern, isNegated = false, neighbour = 0 } = condition;
    const frame: RuledFrame | undefined =
      scope === 'frame' ? exception.frames[depth + neighbour] : {};
    // A missing neighbour never matches, even negated.
    if (!frame) return false;
    return field.read(error, exception, frame).some((text) => pattern.test(text)) !== isNegated;
  });
}

import type { ErrorEvent, Exception } from 'sheaf/plugin';
import type { Condition, FrameAction, RuledFrame } from '../model.js';
import { matchingDepths } from './match.js';

interface FrameRule {
  conditions: Condition[];
  actions: FrameAction[];
}

/** Runs the rules in order over a copy of each exception's frames, and gives those that matched. */
export function shapeFrames<Entry extends FrameRule>(rules: Entry[], error: ErrorEvent) {
  const matched = new Set<Entry>();

  function shape<Shaped extends Exception>(original: Shaped): Shaped {
    const exception = { ...original, causes: original.causes.map(shape) };
    let minFrames = 0;
    for (const rule of rules) {
      const depths = matchingDepths(rule.conditions, error, exception);
      if (depths.length === 0) continue;
      matched.add(rule);
      if (exception.frames === original.frames) exception.frames = [...original.frames];
      // Sentry starts from the outermost frame, so where ranges overlap the innermost match wins.
      for (const depth of depths.reverse()) {
        for (const action of rule.actions) {
          if (action.set === 'maxFrames') exception.maxFrames = action.to;
          else if (action.set === 'minFrames') minFrames = action.to;
          else apply(action, exception.frames, depth);
        }
      }
    }
    if (minFrames > 0 && exception.frames.filter(({ inKey }) => inKey !== false).length < minFrames)
      exception.frames = exception.frames.map((frame) => ({ ...frame, inKey: false }));
    return exception;
  }

  return { error: shape(error), matched: [...matched] };
}

function apply(action: FrameAction, frames: RuledFrame[], depth: number): void {
  const range = 'range' in action ? action.range : 'self';
  const start = range === 'callees' ? 0 : range === 'callers' ? depth + 1 : depth;
  const end = range === 'callees' ? depth : range === 'callers' ? frames.length : depth + 1;
  for (let at = start; at < end; at++) frames[at] = changed(frames[at] ?? {}, action);
}

function changed(frame: RuledFrame, { set, to }: FrameAction): RuledFrame {
  if (set === 'category') return Object.assign({}, frame, { category: to });
  if (set === 'inKey') return frame.inKey === to ? frame : Object.assign({}, frame, { inKey: to });
  if (set !== 'inApp' || (frame.isInAppChosen && frame.inApp === to)) return frame;
  return Object.assign({}, frame, { inApp: to, isInAppChosen: true });
}

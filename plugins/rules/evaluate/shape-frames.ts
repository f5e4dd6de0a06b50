import type { ErrorEvent, Exception } from 'sheaf/plugin';
import type { FrameAction, Logic, RuledFrame } from '../model.js';
import { matchingDepths } from './match.js';

/** Runs the rules in order over a copy of each exception's frames, and gives those that matched. */
export function shapeFrames<Entry extends Logic>(rules: Entry[], error: ErrorEvent) {
  const matched = new Set<Entry>();

  function shape<Shaped extends Exception>(original: Shaped): Shaped {
    const exception = Object.assign({}, original, { causes: original.causes.map(shape) });
    let minFrames = 0;
    for (const rule of rules) {
      const depths = matchingDepths(rule.conditions, error, exception);
      if (depths.length === 0) continue;
      matched.add(rule);
      const actions = rule.effect.kind === 'frames' ? rule.effect.actions : [];
      exception.frames = changed(exception.frames, actions, depths);
      for (const action of actions) {
        if (action.set === 'maxFrames') exception.maxFrames = action.to;
        if (action.set === 'minFrames') minFrames = action.to;
      }
    }
    if (minFrames > 0 && exception.frames.filter(({ inKey }) => inKey !== false).length < minFrames)
      exception.frames = exception.frames.map((frame) => ({ ...frame, inKey: false }));
    return exception;
  }

  return { error: shape(error), matched: [...matched] };
}

function changed(frames: RuledFrame[], actions: FrameAction[], depths: number[]): RuledFrame[] {
  if (actions.every(({ set }) => set === 'maxFrames' || set === 'minFrames')) return frames;
  const flags: Partial<Record<'inApp' | 'inKey', (boolean | undefined)[]>> = {};
  const categories: string[] = [];
  // Sentry starts from the outermost frame, so where ranges overlap the innermost match wins.
  for (const depth of depths.toReversed()) {
    for (const action of actions) {
      if (action.set === 'category') categories[depth] = action.to;
      if (!('range' in action)) continue;
      const column = (flags[action.set] ??= frames.map(() => undefined));
      if (action.range === 'callees') column.fill(action.to, 0, depth);
      else if (action.range === 'callers') column.fill(action.to, depth + 1);
      else column[depth] = action.to;
    }
  }
  return frames.map((frame, depth) => {
    const [inApp, inKey, category] = [
      flags.inApp?.[depth],
      flags.inKey?.[depth],
      categories[depth],
    ];
    if ((inApp ?? inKey ?? category) === undefined) return frame;
    const change: RuledFrame = inApp === undefined ? {} : { inApp, isInAppChosen: true };
    if (inKey !== undefined) change.inKey = inKey;
    if (category !== undefined) change.category = category;
    return Object.assign({}, frame, change);
  });
}

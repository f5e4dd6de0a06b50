import type { Frame } from 'sheaf/plugin';

export const GUESSED = 'a guess from scanning the stack';

/**
 * A scan also finds return addresses that earlier calls left behind. A frame is no longer a guess
 * once its own call-frame information has led to a caller. Without that exception, all callers of
 * `abort` would be lost wherever the C library has no symbols, and their bugs would share a key.
 */
export function isGuess(stack: { frame: Frame }[], depth: number): boolean {
  const holder = physicalFrom(stack, depth);
  if (stack[holder]?.frame.trust !== 'scan') return false;
  return stack[physicalFrom(stack, holder + 1)]?.frame.trust !== 'cfi';
}

/** An inlined call is as sure as the frame that holds it, whose address it has. */
function physicalFrom(stack: { frame: Frame }[], depth: number): number {
  let index = depth;
  while (isInlinedIn(stack[index]?.frame, stack[index + 1]?.frame)) index += 1;
  return index;
}

function isInlinedIn(frame?: Frame, next?: Frame): boolean {
  if (frame?.trust !== 'scan') return frame?.trust === 'inline';
  return next?.trust === 'scan' && next.moduleOffset === frame.moduleOffset;
}

import type { Setting, StackFrame } from './select-frames.js';

/** A native overflow is a plain segmentation fault, and shows only in how often a frame repeats. */
const NATIVE_OVERFLOW_REPEATS = 30;

/** The parts of the frames that called each other until the stack ran out, if it did. */
export function cycleOf(
  stack: StackFrame[],
  { runtime, isOverflow }: Pick<Setting, 'runtime' | 'isOverflow'>,
): Set<string> | undefined {
  if (!isOverflow && (runtime !== 'native' || stack.length < NATIVE_OVERFLOW_REPEATS)) return;
  const counts = new Map<string, number>();
  let most = 0;
  for (const { part, reading } of stack) {
    if (runtime === 'native' && !reading.name) continue;
    const count = (counts.get(part) ?? 0) + 1;
    counts.set(part, count);
    most = Math.max(most, count);
  }
  if (most < (isOverflow ? 2 : NATIVE_OVERFLOW_REPEATS)) return;

  // Ten frames may hold little more than one turn, in which some members have not yet repeated.
  const isFrequent = ({ part }: StackFrame) => (counts.get(part) ?? 0) >= Math.max(2, most / 4);
  const turns = stack.slice(stack.findIndex(isFrequent), stack.findLastIndex(isFrequent) + 1);
  return new Set((most > 2 ? turns.filter(isFrequent) : turns).map(({ part }) => part));
}

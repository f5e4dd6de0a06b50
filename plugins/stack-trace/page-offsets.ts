/** A frame's line in gdb, LLDB, sanitizer or Apple text. gdb prints no address for some frames. */
const FRAME_LINE = /(?:#\d+:?|^\d+ +\S+)[ \t]+(?:0x[\da-f]*([\da-f]{3})\b)?/gim;

/**
 * The last three hex digits of the addresses of some frames of a printed native trace. Address
 * randomisation moves code by whole pages, so these are the same in every run of one build.
 */
export function pageOffsets(trace: string, start: number, count: number): string[] {
  const offsets: string[] = [];
  let depth = 0;
  for (const [, offset] of trace.matchAll(FRAME_LINE)) {
    if (depth >= start && offset) offsets.push(`+0x${offset}`);
    depth += 1;
    if (depth === start + count) break;
  }
  return offsets;
}

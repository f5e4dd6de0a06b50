const FRAME_ADDRESS = /(?:#\d+:?|^\d+ +\S+)[ \t]+0x[\da-f]*([\da-f]{3})\b/gim;

/**
 * The last three hex digits of the first addresses in a printed native trace. Address randomisation
 * moves code by whole pages, so these are the same in every run of one build.
 */
export function pageOffsets(trace: string, count: number): string[] {
  const offsets: string[] = [];
  for (const [, offset] of trace.matchAll(FRAME_ADDRESS)) {
    if (offsets.push(`+0x${offset}`) === count) break;
  }
  return offsets;
}

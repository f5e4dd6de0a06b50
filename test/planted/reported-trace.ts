import { digest, draw } from './seeded.js';

/** What differs between two runs of one program, and a seeded value of the same shape. */
const VOLATILE: [RegExp, (seed: string) => string][] = [
  // Go marks with `?` an argument that may be whatever a register last held.
  // Its heap starts at a random address, which can be low. Static data has six digits.
  [/\b0x[\da-f]+(?=\?)|\b0x[\da-f]{7,}/g, (seed) => `0xc000${digest(seed).slice(0, 6)}`],
  [/(?<=\w@)[\da-f]{5,8}\b(?!\.)/g, (seed) => digest(seed).slice(0, 8)],
  [/(?<=goroutine )(?!1\b)\d+/g, (seed) => String(6 + draw(900, seed))],
  [/(?<=127\.0\.0\.1:)\d{5}/g, (seed) => String(32_768 + draw(28_000, seed))],
];

export const withoutVolatileText = (trace: string): string =>
  VOLATILE.reduce((text, [pattern]) => text.replaceAll(pattern, ''), trace);

/** Addresses, goroutines and ports still differ from trace to trace, but not from run to run. */
export const withSeededValues = (trace: string, seed: string): string =>
  VOLATILE.reduce((text, [pattern, valueFor], kind) => {
    let count = 0;
    return text.replaceAll(pattern, () => valueFor(`${seed} ${kind} ${count++}`));
  }, trace);

/** Where a line is once a few have been added at the top of its file and after every twelfth or so. */
function movedLine(file: string, line: number): number {
  let moved = line + 1 + draw(5, file);
  for (let block = 1; block * 12 < line; block++) moved += draw(6, file, block);
  return moved;
}

/** The trace as a later release prints it, whose own files have grown. */
export function withMovedLines(trace: string, lineNumber: RegExp, files: string[]): string {
  return trace.replaceAll(lineNumber, (line, name: string) => {
    const isOwn = files.some((file) => `/${file}`.endsWith(`/${name}`));
    return isOwn ? String(movedLine(name, Number(line))) : line;
  });
}

import type { Frame } from 'sheaf/plugin';
import type { Symptom } from './symptom.js';

function fileOf({ file, package: binary }: Frame): string | undefined {
  return (file ?? binary)?.split('?', 1)[0]?.split(/[\\/]/).at(-1);
}

/** Whether the frames at this depth are one line, as far as can be told. Lines move between releases. */
export function areAtOneLine(a: Symptom, b: Symptom, depth = 0): boolean {
  const [first, second] = [a.frames[depth], b.frames[depth]];
  if (!first || !second || !(first.function ?? first.line)) return false;
  const isOneFunction =
    first.function === second.function &&
    first.module === second.module &&
    fileOf(first) === fileOf(second);
  if (!isOneFunction) return false;
  if (first.source && second.source) return first.source.line.trim() === second.source.line.trim();
  return a.release !== b.release || first.line === second.line;
}

export function placeOf({ frames: [frame = {}] }: Symptom): string {
  const file = fileOf(frame);
  return frame.function && file ? `${frame.function} (${file})` : (frame.function ?? file ?? '?');
}

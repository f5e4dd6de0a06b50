import type { Frame } from 'sheaf/plugin';
import type { Symptom } from './symptom.js';

const NO_NAME = /^(?:Object\.)?(?:<anonymous>|\?)?$/;

/** The last parts of its path. The rest may hold the name of a release or a machine. */
function pathOf({ file, package: binary }: Frame, parts: number): string | undefined {
  return (file ?? binary)?.split('?', 1)[0]?.split(/[\\/]/).slice(-parts).join('/');
}

/** Whether the frames at this depth are one line, as far as can be told. */
export function areAtOneLine(a: Symptom, b: Symptom, depth = 0): boolean {
  const [first, second] = [a.frames[depth], b.frames[depth]];
  if (!first || !second || !(first.function ?? first.line)) return false;
  const isOneFunction =
    first.function === second.function &&
    first.module === second.module &&
    pathOf(first, 2) === pathOf(second, 2);
  if (!isOneFunction) return false;
  const sources = first.source && second.source && [first.source.line, second.source.line];
  if (sources && sources[0]?.trim() !== sources[1]?.trim()) return false;
  // Lines move between releases, so there it takes the source or the function's name.
  if (a.release !== b.release) return !!sources || !NO_NAME.test(first.function ?? '');
  return first.line === second.line && first.column === second.column;
}

export function placeOf({ frames: [frame = {}] }: Symptom): string {
  const file = pathOf(frame, 1);
  const name = frame.function?.replace(/^Object\./, '');
  return name && file ? `${name} (${file})` : (name ?? file ?? '?');
}

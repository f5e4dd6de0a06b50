import type { Frame } from '../../engine/event/error-event.js';
import type { Needs, Stacks } from '../artifact-kind.js';
import { namelessIn, namesForFile } from './names.js';
import type { Position } from './protocol.js';

export const sourceMapNeeds: Needs = {
  name: 'source-map',
  needsOf(build, stacks) {
    return [...framesByFile(stacks).keys()]
      .map((file) => ({ file, names: namesForFile(build, file) }))
      .filter(({ names }) => names.length > 0)
      .map(({ file, names }) => ({ file, names: [...names, ...namelessIn(build)] }));
  },
};

function hasPosition(frame: Frame): frame is Frame & Position {
  return !!frame.line && !!frame.column;
}

export function framesByFile(stacks: Stacks): Map<string, (Frame & Position)[]> {
  const byFile = new Map<string, (Frame & Position)[]>();
  for (const frames of stacks) {
    for (const frame of frames) {
      if (!frame.file || !hasPosition(frame)) continue;
      const ofFile = byFile.get(frame.file);
      if (ofFile) ofFile.push(frame);
      else byFile.set(frame.file, [frame]);
    }
  }
  return byFile;
}

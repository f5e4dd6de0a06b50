import type { Frame } from '../../engine/event/error-event.js';
import { finishFrame } from '../../engine/stacks/finish-exception.js';
import type { NamedArtifact } from '../../store/artifacts/artifacts.js';
import type { Session } from '../../store/db/session.js';
import type { ArtifactKind } from '../artifact-kind.js';
import { ParsedFiles } from '../parsed-files/parsed-files.js';
import { chooseMap, namelessMapsFor, namesOfMap } from './names.js';
import { framesByFile, sourceMapNeeds } from './needs.js';
import type { Origin, Position } from './protocol.js';

/** Minifiers need no more, even for a large scope. */
const LONGEST_MANGLED_NAME = 3;

type Maps = ParsedFiles<Position, Origin | null>;

export function sourceMapKind(session: Session): ArtifactKind {
  const maps: Maps = new ParsedFiles(session, new URL('./worker.js', import.meta.url));
  return {
    name: sourceMapNeeds.name,
    maxBytes: 128 * 2 ** 20,
    namesOf: namesOfMap,
    close: () => maps.close(),
    inspect: (artifact) => maps.inspect(artifact, 'source map'),

    async resolve({ error }, stacks, found) {
      const originOf = new Map<Frame, Origin>();
      const metFiles = new Set<string>();
      for (const [file, frames] of framesByFile(stacks)) {
        const map = chooseMap(error, file, found);
        const positions = frames.map(({ line, column }) => ({ line, column }));
        const answers = map
          ? await maps.lookUp(map, positions)
          : await originsInBestFit(maps, namelessMapsFor(error, file, found), positions);
        for (const [index, frame] of frames.entries()) {
          const origin = answers[index];
          if (!origin) continue;
          originOf.set(frame, origin);
          metFiles.add(file);
        }
      }
      return { metFiles, stacks: stacks.map((frames) => originalFrames(frames, originOf)) };
    },
  };
}

/**
 * A runtime reports the start of a token, where the right map has a mapping. So this takes the
 * one map that has most of the positions exactly, if that is over half of them.
 */
async function originsInBestFit(maps: Maps, candidates: NamedArtifact[], positions: Position[]) {
  let best: (Origin | null)[] = [];
  let mostExact = positions.length / 2;
  for (const map of candidates) {
    const origins = await maps.lookUp(map, positions);
    const exact = origins.filter((origin) => origin?.isExact).length;
    if (exact >= mostExact) best = exact > mostExact ? origins : [];
    mostExact = Math.max(mostExact, exact);
  }
  return best;
}

function originalFrames(frames: Frame[], originOf: Map<Frame, Origin>): Frame[] {
  return frames.map((frame, depth) => {
    const origin = originOf.get(frame);
    if (!origin) return frame;
    const { file, line, column, source, enclosing, isIgnored } = origin;
    const caller = frames[depth + 1];
    const name =
      enclosing === undefined ? guessName(frame, caller && originOf.get(caller)) : enclosing;
    // The sender's `inApp` and module were about the bundle.
    const inApp = isIgnored ? false : undefined;
    return finishFrame(
      { function: name ?? undefined, file, line, column, source, inApp },
      'javascript',
    );
  });
}

/** With no source to read, a function is known by the name that its caller used. */
function guessName({ function: sent }: Frame, caller: Origin | undefined): string | undefined {
  const own = sent?.split('.').at(-1);
  return own && own.length > LONGEST_MANGLED_NAME && own !== '<anonymous>' ? own : caller?.name;
}

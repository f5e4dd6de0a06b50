import type { Frame } from '../../engine/event/error-event.js';
import { finishFrame } from '../../engine/stacks/finish-exception.js';
import { Refusal } from '../../lib/refusal.js';
import type { Session } from '../../store/db/session.js';
import type { ArtifactKind } from '../artifact-kind.js';
import { MapThread } from './map-thread.js';
import { chooseMap, namelessMapsFor, namesOfMap } from './names.js';
import { framesByFile, sourceMapNeeds } from './needs.js';
import { Origins } from './origins.js';
import type { Origin } from './protocol.js';

/** Minifiers need no more, even for a large scope. */
const LONGEST_MANGLED_NAME = 3;

export function sourceMapKind(session: Session): ArtifactKind {
  const thread = new MapThread(session);
  const origins = new Origins(thread);
  return {
    name: sourceMapNeeds.name,
    maxBytes: 128 * 2 ** 20,
    namesOf: namesOfMap,
    close: () => thread.close(),

    async inspect(artifact) {
      const answer = await thread.ask(artifact, []);
      if (answer.outcome === 'found') return answer.identity;
      const problem = answer.outcome === 'broken' ? answer.problem : 'it could not be loaded';
      throw new Refusal('BAD_INPUT', `This is not a usable source map: ${problem}.`);
    },

    async resolve(error, stacks, found) {
      const originOf = new Map<Frame, Origin>();
      const metFiles = new Set<string>();
      for (const [file, frames] of framesByFile(stacks)) {
        const map = chooseMap(error, file, found);
        const positions = frames.map(({ line, column }) => ({ line, column }));
        const answers = map
          ? await origins.of(map, positions)
          : await origins.ofBestFit(namelessMapsFor(error, file, found), positions);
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

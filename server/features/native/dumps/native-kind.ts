import type { ArtifactKind } from '../../../artifacts/artifact-kind.js';
import { knownAnswers } from '../../../artifacts/known-answers.js';
import { NATIVE_KIND, symbolsName, symbolsNameOf } from '../../../artifacts/native-needs.js';
import type { Frame } from '../../../engine/event/error-event.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { finishFrame } from '../../../engine/stacks/finish-exception.js';
import { Refusal } from '../../../lib/refusal.js';
import type { Call } from '../symbols/module-symbols.js';
import type { Inspected, Place } from './protocol.js';
import type { WalkThread } from './walk-thread.js';

/** Breakpad .sym files and ELF files. This names the addresses that SDKs send; a dump is walked. */
export function nativeKind(walks: WalkThread): ArtifactKind {
  const known = knownAnswers<Call[]>();

  async function callsAt(places: Place[]): Promise<Call[][]> {
    const question = JSON.stringify(places);
    const calls = known.get(question) ?? (await walks.callsAt(places));
    if (calls.length > 0) known.set(question, calls);
    return calls;
  }

  return {
    name: NATIVE_KIND,
    maxBytes: 2 ** 30,
    close: () => walks.close(),

    async inspect(artifact) {
      const found = await walks.inspect(artifact);
      if (!('problem' in found)) return found;
      throw new Refusal('BAD_INPUT', `These are not usable symbols. ${found.problem}`);
    },

    namesOf(identity) {
      const { debugId, form } = identity as Inspected;
      return [{ name: symbolsName(debugId), path: form, debugId }];
    },

    async resolve({ error }, stacks, found) {
      const asked = stacks.flatMap((frames) =>
        frames.flatMap((frame, depth) => {
          const wanted = symbolsNameOf(error, frame);
          const files = found.flatMap(({ id, size, name }) =>
            name === wanted ? { id, size } : [],
          );
          // A caller's address is where it goes on, which may be another line or another function.
          const offset = (frame.moduleOffset ?? 0) - Math.min(depth, 1);
          return files.length > 0 ? { frame, place: { files, offset } } : [];
        }),
      );
      const calls = await callsAt(asked.map(({ place }) => place));
      const callsOf = new Map(calls.map((some, at) => [asked[at]?.frame, some]));
      return {
        stacks: stacks.map((frames) =>
          frames.flatMap((frame) => named(frame, callsOf.get(frame))).slice(0, SIZES.frames),
        ),
        metFiles: new Set([...callsOf.keys()].flatMap((frame) => frame?.package ?? [])),
      };
    },
  };
}

/** The sender's `inApp` was about the binary, which has libraries linked into it. */
function named(frame: Frame, calls: Call[] = []): Frame[] {
  if (calls.length === 0) return [frame];
  const inApp = frame.inApp === false ? false : undefined;
  return calls.map((call) => finishFrame({ ...frame, ...call, inApp }, 'native'));
}

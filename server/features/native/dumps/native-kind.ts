import type { ArtifactKind } from '../../../artifacts/artifact-kind.js';
import { Refusal } from '../../../lib/refusal.js';
import { NATIVE_KIND, symbolsName, type Inspected } from './protocol.js';
import type { WalkThread } from './walk-thread.js';

/** Breakpad .sym files and ELF files. Only dumps need them, and those are resolved by walking. */
export function nativeKind(walks: WalkThread): ArtifactKind {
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

    resolve: (_error, stacks) => Promise.resolve({ stacks, metFiles: new Set() }),
  };
}

import { definePlugin, embeddingOptions } from 'sheaf/plugin';
import { identifyModel } from './encoder/folder.js';
import { EncoderProcess } from './encoder/process.js';
import { BUILT_IN_MODEL } from './locations.js';

/** The built-in model starts in a moment. This just outlasts the server's pause between batches. */
const BUILT_IN_IDLE_MS = 3000;

export function embeddingPlugin() {
  return definePlugin({
    name: 'embedding',
    version: 1,
    description: 'Finds groups that are one problem in different words.',
    options: embeddingOptions,
    async embedder({ modelFolder = BUILT_IN_MODEL }) {
      const idleMs = modelFolder === BUILT_IN_MODEL ? BUILT_IN_IDLE_MS : undefined;
      const encoder = new EncoderProcess(modelFolder, idleMs);
      return {
        model: await identifyModel(modelFolder),
        embed: (texts) => encoder.embed(texts),
        close: () => encoder.stop(),
      };
    },
  });
}

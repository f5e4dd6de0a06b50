import { definePlugin, embeddingOptions } from 'sheaf/plugin';
import { identifyModel } from './encoder/folder.js';
import { EncoderThread } from './encoder/thread.js';
import { BUILT_IN_MODEL } from './locations.js';

export function embeddingPlugin() {
  return definePlugin({
    name: 'embedding',
    version: 1,
    description: 'Finds groups that are one problem in different words.',
    options: embeddingOptions,
    async embedder({ modelFolder = BUILT_IN_MODEL }) {
      const thread = new EncoderThread(modelFolder);
      return {
        model: await identifyModel(modelFolder),
        embed: (texts) => thread.embed(texts),
        close: () => thread.stop(),
      };
    },
  });
}

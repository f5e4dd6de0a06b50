import { definePlugin, embeddingOptions } from 'sheaf/plugin';
import { openEmbedder } from './embedder.js';

export function embeddingPlugin() {
  return definePlugin({
    name: 'embedding',
    version: 1,
    description: 'Finds groups that are one problem in different words.',
    options: embeddingOptions,
    embedder: openEmbedder,
  });
}

import { definePlugin, embeddingOptions } from 'sheaf/plugin';
import { openEmbedder } from './embedder.js';
import { proposeByEvidence } from './evidence/index.js';

export function embeddingPlugin() {
  return definePlugin({
    name: 'embedding',
    version: 1,
    description: 'Finds groups that are one problem in different words or places.',
    options: embeddingOptions,
    embedder: openEmbedder,
    propose: proposeByEvidence,
    // Its evidence changes as errors arrive, and a project that nobody asks about needs no index.
    proposing: { when: 'asked' },
  });
}

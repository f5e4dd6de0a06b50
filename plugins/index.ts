import type { Plugin } from 'sheaf/plugin';
import { embeddingPlugin } from './embedding/index.js';
import { fingerprintPlugin } from './fingerprint/index.js';
import { messagePlugin } from './message/index.js';
import { rulesPlugin } from './rules/index.js';
import { similarityPlugin } from './similarity/index.js';
import { stackTracePlugin } from './stack-trace/index.js';

/** In their default order. */
export function builtInPlugins(): Plugin[] {
  return [
    rulesPlugin(),
    fingerprintPlugin(),
    stackTracePlugin(),
    messagePlugin(),
    similarityPlugin(),
    embeddingPlugin(),
  ];
}

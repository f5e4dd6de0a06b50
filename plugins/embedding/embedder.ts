import type { Embedder, EmbedderContext } from 'sheaf/plugin';
import { identifyModel } from './encoder/folder.js';
import { EncoderProcess } from './encoder/process.js';
import { BUILT_IN_MODEL } from './locations.js';

/** The built-in model starts in a moment. This just outlasts the server's pause between batches. */
const BUILT_IN_IDLE_MS = 3000;

export async function openEmbedder({
  modelFolder = BUILT_IN_MODEL,
}: EmbedderContext): Promise<Embedder> {
  const idleMs = modelFolder === BUILT_IN_MODEL ? BUILT_IN_IDLE_MS : undefined;
  const encoder = new EncoderProcess(modelFolder, idleMs);
  return {
    model: await identifyModel(modelFolder),
    embed: (texts) => encoder.embed(texts),
    close: () => encoder.stop(),
  };
}

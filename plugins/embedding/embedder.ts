import type { Embedder, EmbedderContext } from 'sheaf/plugin';
import { identifyModel } from './encoder/folder.js';
import { portionsOf } from './encoder/portions.js';
import { EncoderProcess } from './encoder/process.js';
import { BUILT_IN_MODEL } from './locations.js';

/** The built-in model starts in a moment. This just outlasts the server's pause between batches. */
const BUILT_IN_IDLE_MS = 3000;
/** A transformer takes seconds over a batch of keys. A search gets its turn between portions. */
const PORTION_BYTES = 1000;

export async function openEmbedder({
  modelFolder = BUILT_IN_MODEL,
}: EmbedderContext): Promise<Embedder> {
  const isBuiltIn = modelFolder === BUILT_IN_MODEL;
  const encoder = new EncoderProcess(modelFolder, isBuiltIn ? BUILT_IN_IDLE_MS : undefined);
  let isClosed = false;

  async function embedInPortions(texts: string[]): Promise<Float32Array[]> {
    const vectors: Float32Array[] = [];
    for (const places of portionsOf(texts, PORTION_BYTES)) {
      // The next portion would start the process again.
      if (isClosed) throw new Error('The model was closed.');
      const portion = await encoder.embed(places.map((place) => texts[place] ?? ''));
      places.forEach((place, row) => (vectors[place] = portion[row] ?? new Float32Array()));
    }
    return vectors;
  }

  return {
    model: await identifyModel(modelFolder),
    isBuiltIn,
    get runtime() {
      return encoder.runtime;
    },
    embed: isBuiltIn ? (texts) => encoder.embed(texts) : embedInPortions,
    close() {
      isClosed = true;
      return encoder.stop();
    },
  };
}

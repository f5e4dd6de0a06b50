import { readModelFolder } from './folder.js';
import { pool } from './pool.js';
import { loadRuntime, RUNTIMES, type RuntimeName } from './runtime.js';
import { createTokenize } from './tokenize.js';

const TEXTS_PER_RUN = 32;
/** In the order of preference. A graph with none of them gives its first output. */
const OUTPUTS = ['sentence_embedding', 'last_hidden_state', 'token_embeddings'];

/** The value of each input that a graph may ask for, at one place in a text. */
const INPUTS: Record<string, (ids: number[], place: number, padId: number) => number> = {
  input_ids: (ids, place, padId) => ids[place] ?? padId,
  attention_mask: (ids, place) => Number(place < ids.length),
  token_type_ids: () => 0,
  position_ids: (_ids, place) => place,
};

export interface LoadedEncoder {
  runtime: RuntimeName;
  /** Gives unit vectors, and zeros for a text with no tokens. */
  embed(texts: string[]): Promise<Float32Array[]>;
  close(): Promise<void>;
}

/** Loads a folder in the Hugging Face ONNX layout, to run on the calling thread. */
export async function loadEncoder(folder: string, runtimes = RUNTIMES): Promise<LoadedEncoder> {
  const model = await readModelFolder(folder);
  const tokenize = createTokenize(model);
  const [runtime, { InferenceSession, Tensor }] = await loadRuntime(runtimes);
  const session = await InferenceSession.create(model.graphFile, {
    intraOpNumThreads: 1,
    logSeverityLevel: 3,
  });
  const inputs = session.inputMetadata.map((input) => {
    const valueAt = INPUTS[input.name];
    if (!valueAt) throw new Error(`The model asks for an unknown input, ${input.name}.`);
    return { name: input.name, valueAt, isNarrow: input.isTensor && input.type === 'int32' };
  });
  const outputName =
    OUTPUTS.find((name) => session.outputNames.includes(name)) ?? session.outputNames[0] ?? '';

  async function run(texts: number[][]): Promise<Float32Array[]> {
    const lengths = texts.map((ids) => ids.length);
    const places = [...Array(Math.max(1, ...lengths)).keys()];
    const dims = [texts.length, places.length];
    const feeds = inputs.map(({ name, valueAt, isNarrow }) => {
      const values = texts.flatMap((ids) => places.map((at) => valueAt(ids, at, model.padId)));
      const tensor = isNarrow
        ? new Tensor('int32', Int32Array.from(values), dims)
        : new Tensor('int64', BigInt64Array.from(values, BigInt), dims);
      return [name, tensor] as const;
    });
    const { [outputName]: output } = await session.run(Object.fromEntries(feeds), [outputName]);
    if (!output) throw new Error('The model gave no output.');
    return pool(output, lengths, model.pooling);
  }

  async function embed(texts: string[]): Promise<Float32Array[]> {
    // Texts of like length share a run, so that little of it is padding.
    const waiting = texts
      .map((text, place) => ({ ids: tokenize(text), place }))
      .sort((a, b) => a.ids.length - b.ids.length);
    const vectors: Float32Array[] = [];
    while (waiting.length > 0) {
      const batch = waiting.splice(0, TEXTS_PER_RUN);
      const results = await run(batch.map(({ ids }) => ids));
      batch.forEach(({ place }, row) => (vectors[place] = results[row] ?? new Float32Array()));
    }
    return vectors;
  }

  return { runtime, embed, close: () => session.release() };
}

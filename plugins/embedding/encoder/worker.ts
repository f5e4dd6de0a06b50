import { parentPort, workerData } from 'node:worker_threads';
import { loadEncoder } from './index.js';

export type Reply = { vectors: Float32Array[] } | { failure: string };

// A model that does not load ends the thread, whose error then says why.
const encoder = await loadEncoder(String(workerData));

async function answer(texts: string[]): Promise<Reply> {
  try {
    return { vectors: await encoder.embed(texts) };
  } catch (error) {
    return { failure: error instanceof Error ? error.message : String(error) };
  }
}

parentPort?.on('message', (texts: string[] | null) => {
  if (texts) void answer(texts).then((reply) => parentPort?.postMessage(reply));
  else void encoder.close().finally(() => parentPort?.close());
});

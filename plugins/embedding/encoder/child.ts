import { constants, getPriority, setPriority } from 'node:os';
import { loadEncoder } from './index.js';
import type { RuntimeName } from './runtime.js';

export type Reply = { vectors: Float32Array[]; runtime: RuntimeName } | { failure: string };

// The channel closes when the parent ends, however it does.
process.on('disconnect', () => process.exit());
// Ctrl-C and service managers signal the whole group, and a server that drains still needs answers.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

const loading = loadEncoder(process.argv[2] ?? '');
// Only once it is loaded, or a search on a busy machine would wait seconds for it to start.
void loading
  .then(() => setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL)))
  .catch(() => undefined);

async function answer(texts: string[]): Promise<Reply> {
  try {
    const encoder = await loading;
    return { vectors: await encoder.embed(texts), runtime: encoder.runtime };
  } catch (error) {
    return { failure: error instanceof Error ? error.message : String(error) };
  }
}

process.on('message', (texts: string[]) => {
  // With a callback, a parent that has gone is no error.
  void answer(texts).then((reply) => process.send?.(reply, () => undefined));
});

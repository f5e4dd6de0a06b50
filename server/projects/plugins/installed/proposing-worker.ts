import { reasonFor } from '../../../engine/grouping/key-draft.js';
import { ThreadParent } from '../../../lib/thread-parent.js';
import { loadModule, type ModuleRequest } from './load-module.js';
import type { Question, Reply } from './proposing-thread.js';

const parent = new ThreadParent<Question | 'abort', Reply, ModuleRequest>();
const { plugin } = await loadModule(parent.setup);
let call: AbortController | undefined;

async function answer({ group, context }: Question): Promise<void> {
  try {
    const { signal } = (call = new AbortController());
    parent.reply({ proposals: await plugin.propose?.(group, { ...context, signal }) });
  } catch (thrown) {
    parent.reply({ failure: reasonFor(thrown) });
  }
}

parent.onMessage((message) => (message === 'abort' ? call?.abort() : void answer(message)));

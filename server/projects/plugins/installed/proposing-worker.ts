import { reasonFor } from '../../../engine/grouping/key-draft.js';
import { PROPOSING_MS } from '../../../engine/grouping/proposer.js';
import { ThreadParent } from '../../../lib/thread-parent.js';
import { loadModule, type ModuleRequest } from './load-module.js';
import type { Question, Reply } from './proposing-thread.js';

const parent = new ThreadParent<Question, Reply, ModuleRequest>();
const { plugin } = await loadModule(parent.setup);

async function answer({ group, context }: Question): Promise<void> {
  try {
    const signal = AbortSignal.timeout(plugin.proposing?.limitMs ?? PROPOSING_MS.usual);
    parent.reply({ proposals: await plugin.propose?.(group, { ...context, signal }) });
  } catch (thrown) {
    parent.reply({ failure: reasonFor(thrown) });
  }
}

parent.onMessage((question) => void answer(question));

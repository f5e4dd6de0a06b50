import type { ProposalContext, Propose, SeenGroup } from '../../../engine/grouping/proposer.js';
import { Thread } from '../../../lib/thread.js';
import type { ModuleRequest } from './load-module.js';

const HEAP_MB = 1024;
/** For a hook to heed its signal. If it does, the thread and what it has cached stay. */
const GRACE_MS = 250;

export interface Question {
  group: SeenGroup;
  context: Omit<ProposalContext, 'signal'>;
}

export type Reply = { proposals: Awaited<ReturnType<Propose>> } | { failure: string };

/**
 * Runs a module's `propose` in a thread that loads the module again, one call at a time. Only a thread
 * can be stopped in a loop that follows an `await`, and such a loop would otherwise halt intake.
 */
export function proposeInThread({ module, folder, options }: ModuleRequest): Propose {
  let thread: Thread<Question | 'abort', Reply> | undefined;
  let last: Promise<unknown> = Promise.resolve();

  async function ask(group: SeenGroup, { signal, ...context }: ProposalContext) {
    signal.throwIfAborted();
    if (!thread || thread.hasEnded)
      thread = new Thread(new URL('./proposing-worker.js', import.meta.url), {
        setup: { module, folder, options },
        resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
      });
    let grace: NodeJS.Timeout | undefined;
    const abort = () => {
      thread?.tell('abort');
      grace = setTimeout(() => void thread?.stop(), GRACE_MS);
    };
    signal.addEventListener('abort', abort);
    const reply = await thread.ask({ group, context }).finally(() => {
      signal.removeEventListener('abort', abort);
      clearTimeout(grace);
    });
    if ('failure' in reply) throw new Error(reply.failure);
    return reply.proposals;
  }

  return (group, context) => {
    const answer = last.then(() => ask(group, context));
    last = answer.catch(() => undefined);
    return answer;
  };
}

import { z } from 'zod';
import { storableText, truncate } from '../../engine/event/text.js';
import { reasonFor, stepOf, type Observer } from '../../engine/grouping/key-draft.js';
import type { Plugin } from '../../engine/grouping/plugin.js';
import { PROPOSING_MS, type Propose } from '../../engine/grouping/proposer.js';
import { validate } from '../../lib/validate.js';
import { linkOf, type Link } from '../../store/groups/proposals.js';
import type { Surrounded } from './surroundings.js';

const LONGEST_REASON = 500;

const proposals = z
  .array(
    z.object({
      groupId: z.int32().min(1),
      score: z.number().min(0).max(1),
      reason: z.string().trim().min(1, 'say why'),
      isOnlySimilar: z.boolean().optional(),
    }),
  )
  .max(1000)
  .nullish();

/** A plugin that proposes merges in a project. */
export interface Proposer {
  plugin: Plugin;
  propose: Propose;
  options: unknown;
}

export interface Asking {
  /** Ends the call early. Unless it is a time-out, that is no failure of the plugin's. */
  stopping: AbortSignal;
  observe: Observer;
}

export function limitOf({ proposing }: Plugin): number {
  return proposing?.limitMs ?? PROPOSING_MS.usual;
}

/** Gives one link to each other group that the plugin names, best first. */
export async function askPlugin(
  { plugin, propose, options }: Proposer,
  { group, related, project }: Surrounded,
  { stopping, observe }: Asking,
): Promise<{ links: Link[] } | { failure: string }> {
  const started = performance.now();
  const tell = (outcome: 'matched' | 'passed' | 'failed', reason?: string) =>
    observe(stepOf(plugin, outcome, reason), { ms: performance.now() - started });
  try {
    const answer = await within(limitOf(plugin), stopping, async (signal) =>
      propose(group, { options, project, related, signal }),
    );
    const best = new Map<number, Link>();
    const given = validate(proposals, answer, 'proposals') ?? [];
    for (const proposal of given.sort((a, b) => b.score - a.score)) {
      if (proposal.groupId === group.id || best.has(proposal.groupId)) continue;
      const reason = storableText(truncate(proposal.reason, LONGEST_REASON, '…'));
      best.set(proposal.groupId, linkOf(group.id, plugin.name, { ...proposal, reason }));
    }
    tell(best.size > 0 ? 'matched' : 'passed');
    return { links: [...best.values()] };
  } catch (thrown) {
    const failure = reasonFor(thrown);
    const isLate = thrown instanceof DOMException && thrown.name === 'TimeoutError';
    if (isLate || !stopping.aborted) tell('failed', failure);
    return { failure };
  }
}

/** It rejects when the time is up, whether or not the work heeds its signal. */
function within<Result>(
  limitMs: number,
  stopping: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    stopping.throwIfAborted();
    const call = new AbortController();
    const end = (reason: unknown) => {
      reject(reason);
      call.abort(reason);
      tidy();
    };
    const stop = () => end(stopping.reason);
    const late = () => end(new Error(`It took more than ${limitMs} ms, and was stopped.`));
    const timer = setTimeout(late, limitMs);
    const tidy = () => {
      clearTimeout(timer);
      stopping.removeEventListener('abort', stop);
    };
    stopping.addEventListener('abort', stop);
    void work(call.signal).then(resolve, reject).finally(tidy);
  });
}

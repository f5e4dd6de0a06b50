import type { Answer } from '../../../engine/grouping/batch-plugin.js';
import type { Plugin } from '../../../engine/grouping/plugin.js';
import type { PluginSource } from '../../../store/projects/registered-plugins.js';
import type { PackedError } from './protocol.js';
import { SandboxThread } from './sandbox-thread.js';
import { answerOf, identityOf, pack } from './sandboxed-plugin.js';

/** A sandboxed plugin with ordinary hooks, which block until it answers. It is for commands, not servers. */
export function blockingPlugin(
  registered: PluginSource,
  options: string,
  onFailure: (failure: string) => void,
): Plugin {
  const program = { id: registered.name, source: registered.source };
  let thread = new SandboxThread();

  function ask(error: PackedError): Answer {
    if (thread.hasEnded) thread = new SandboxThread();
    const answer = answerOf(thread.performNow({ kind: 'key', program, options, errors: [error] }));
    if (answer.failure === undefined) return answer;
    onFailure(answer.failure);
    throw new Error(answer.failure);
  }

  return {
    ...identityOf(registered, options),
    key: (error, context) => ask(pack(error, context)).verdict,
  };
}

import type { ErrorEvent } from '../../../engine/event/error-event.js';
import type { Answer } from '../../../engine/grouping/batch-plugin.js';
import type { Plugin, PluginContext } from '../../../engine/grouping/plugin.js';
import type { PluginSource } from '../../../store/projects/registered-plugins.js';
import type { Hook } from './protocol.js';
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

  function ask(kind: Hook, error: ErrorEvent, context: PluginContext): Answer {
    if (thread.hasEnded) thread = new SandboxThread();
    const output = thread.performNow({ kind, program, options, errors: [pack(error, context)] });
    const answer = answerOf(kind, output, error);
    if (answer.failure === undefined) return answer;
    onFailure(answer.failure);
    throw new Error(answer.failure);
  }

  return {
    ...identityOf(registered, options),
    shape: (error, context) => ask('shape', error, context).shaping,
    key: (error, context) => ask('key', error, context).verdict,
  };
}

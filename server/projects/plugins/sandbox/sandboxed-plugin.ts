import { z } from 'zod';
import type { ErrorEvent, Exception } from '../../../engine/event/error-event.js';
import type { Answer, BatchPlugin } from '../../../engine/grouping/batch-plugin.js';
import { headline } from '../../../engine/grouping/headline.js';
import type { Plugin, PluginContext } from '../../../engine/grouping/plugin.js';
import { perTrace } from '../../../engine/interning/derivation.js';
import { mapLong } from '../../../lib/pace.js';
import { messageOf } from '../../../lib/refusal.js';
import { validate } from '../../../lib/validate.js';
import { present } from '../../../store/db/session.js';
import type { PluginSource } from '../../../store/projects/registered-plugins.js';
import { ask, describeFailure, hooksIn } from './inspect.js';
import { SANDBOX_LIMITS, type Hook, type PackedError, type TimedOutput } from './protocol.js';
import { readShaping } from './read-shaping.js';
import type { Sandbox } from './sandbox.js';

const sentence = z.string().transform(headline);
const optionalSentence = sentence.nullish().transform((text) => text ?? undefined);
const pass = z.strictObject({ pass: sentence });
const drop = z.strictObject({ drop: sentence });
/** Without `features`, `namespace` or `groupId`, it can reach no key but its own. */
const keyVerdict = z
  .strictObject({
    parts: z.array(z.string()).max(100),
    refinesDefault: z.boolean().optional(),
    title: optionalSentence,
    culprit: optionalSentence,
    reason: optionalSentence,
  })
  .refine(({ parts, refinesDefault }) => parts.length > 0 || refinesDefault, {
    path: ['parts'],
    error: 'give at least one, or set refinesDefault',
  });

export interface Placement {
  sandbox: Sandbox;
  lane: string;
  /** Plugins with one id share one loaded module. */
  id: string;
}

/** `options` is the JSON that `resolveOptions` gave. */
export function sandboxedPlugin(
  registered: PluginSource,
  options: string,
  { sandbox, lane, id }: Placement,
): BatchPlugin {
  const { source } = registered;
  /** They are not stored with the source, so the sandbox is asked once. */
  let hooks: Hook[] | undefined;

  async function askAll(kind: Hook, events: ErrorEvent[], context: PluginContext) {
    if (!hooks) {
      const described = await ask(sandbox, lane, { kind: 'describe', source });
      // A module that does not load fails again below, where that is counted.
      if ('json' in described) hooks = hooksIn(described.json);
    }
    const answers: Answer[] = [];
    if (hooks && !hooks.includes(kind)) return answers;
    while (answers.length < events.length) {
      const batch = events.slice(answers.length, answers.length + SANDBOX_LIMITS.batchSize);
      const errors = batch.map((error) => pack(error, context));
      const outputs = await sandbox.run(lane, { kind, program: { id, source }, options, errors });
      answers.push(
        ...(await mapLong(batch, (error, at) => answerOf(kind, present(outputs[at]), error))),
      );
      // A plugin that has used up the time of one batch is not given another.
      const { failure, ms } = answers.at(-1) ?? {};
      if (ms === undefined) return events.map((_, index) => answers[index] ?? { failure });
    }
    return answers;
  }

  return {
    ...identityOf(registered, options),
    shapeAll: (events, context) => askAll('shape', events, context),
    keyAll: (events, context) => askAll('key', events, context),
  };
}

export function identityOf({ name, version, description }: PluginSource, options: string): Plugin {
  return {
    name,
    version,
    description: description ?? undefined,
    options: z.unknown().transform((): unknown => JSON.parse(options)),
  };
}

const framesJson = perTrace((frames) => JSON.stringify(frames));

export function pack(error: ErrorEvent, context: PluginContext): PackedError {
  const { frames, causes, stack, metadata, ...fields } = error;
  const templates = nestedIn(error).map((cause) => {
    return { type: cause.type, message: cause.message, template: context.template(cause) };
  });
  return [
    JSON.stringify([{ ...fields, timestamp: fields.timestamp.getTime() }, context.template(error)]),
    framesJson(frames),
    JSON.stringify({ causes, stack, metadata, templates }),
  ];
}

function nestedIn({ causes }: Exception): Exception[] {
  return causes.flatMap((cause) => [cause, ...nestedIn(cause)]);
}

export function answerOf(hook: Hook, output: TimedOutput, error: ErrorEvent): Answer {
  const { ms } = output;
  if ('failure' in output) return { failure: describeFailure(output), overran: output.overran, ms };
  try {
    const given: unknown = JSON.parse(output.json);
    if (given === null) return { ms };
    if (hook === 'shape') return { shaping: readShaping(given, error), ms };
    const has = (field: string) => typeof given === 'object' && field in given;
    if (has('pass')) return { verdict: validate(pass, given, 'verdict'), ms };
    if (has('drop')) return { verdict: validate(drop, given, 'verdict'), ms };
    return { verdict: validate(keyVerdict, given, 'verdict'), ms };
  } catch (thrown) {
    return { failure: headline(messageOf(thrown)), ms };
  }
}

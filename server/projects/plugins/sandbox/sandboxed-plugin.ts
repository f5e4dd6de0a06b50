import { z } from 'zod';
import type { ErrorEvent, Exception } from '../../../engine/event/error-event.js';
import type { Answer, BatchPlugin } from '../../../engine/grouping/batch-plugin.js';
import { headline } from '../../../engine/grouping/headline.js';
import type { Plugin, PluginContext } from '../../../engine/grouping/plugin.js';
import { perTrace } from '../../../engine/interning/derivation.js';
import { messageOf } from '../../../lib/refusal.js';
import { validate } from '../../../lib/validate.js';
import type { PluginSource } from '../../../store/projects/registered-plugins.js';
import { describeFailure } from './inspect.js';
import { SANDBOX_LIMITS, type PackedError, type TimedOutput } from './protocol.js';
import type { Sandbox } from './sandbox.js';

const sentence = z.string().transform(headline);
const optionalSentence = sentence.nullish().transform((text) => text ?? undefined);
const pass = z.strictObject({ pass: sentence });
/** Without `features`, `namespace`, `groupId` or `drop`, it can reach no key but its own. */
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
  return {
    ...identityOf(registered, options),
    async keyAll(events, context) {
      const answers: Answer[] = [];
      while (answers.length < events.length) {
        const batch = events.slice(answers.length, answers.length + SANDBOX_LIMITS.batchSize);
        const errors = batch.map((error) => pack(error, context));
        const outputs = await sandbox.run(lane, {
          kind: 'key',
          program: { id, source: registered.source },
          options,
          errors,
        });
        answers.push(...outputs.map(answerOf));
        // A plugin that has used up the time of one batch is not given another.
        const { failure, ms } = answers.at(-1) ?? {};
        if (ms === undefined) return events.map((_, index) => answers[index] ?? { failure });
      }
      return answers;
    },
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

export function answerOf(output: TimedOutput): Answer {
  const { ms } = output;
  if ('failure' in output) return { failure: describeFailure(output), overran: output.overran, ms };
  try {
    const given: unknown = JSON.parse(output.json);
    if (given === null) return { ms };
    const isPass = typeof given === 'object' && 'pass' in given;
    return {
      verdict: isPass ? validate(pass, given, 'verdict') : validate(keyVerdict, given, 'verdict'),
      ms,
    };
  } catch (thrown) {
    return { failure: headline(messageOf(thrown)), ms };
  }
}

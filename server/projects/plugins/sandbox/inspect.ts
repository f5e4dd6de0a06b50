import { z } from 'zod';
import { storableText } from '../../../engine/event/text.js';
import { headline } from '../../../engine/grouping/headline.js';
import { pluginIdentity } from '../../../engine/grouping/plugin-identity.js';
import { Refusal } from '../../../lib/refusal.js';
import { validate } from '../../../lib/validate.js';
import type { PluginSource } from '../../../store/projects/registered-plugins.js';
import { explainImport } from './imports.js';
import { SANDBOX_LIMITS, type Failure, type Hook, type Task } from './protocol.js';
import type { Sandbox } from './sandbox.js';

const manifest = z.object({
  ...pluginIdentity,
  description: z.string().max(1000).transform(storableText).optional(),
  options: z.record(z.string(), z.unknown(), 'use a JSON Schema').optional(),
});

const hookList = z.object({ hooks: z.array(z.enum(['shape', 'key'])) });

const NO_OPTIONS = '{"type":"object","properties":{},"additionalProperties":false}';

export function describeFailure({ failure, line, column }: Failure): string {
  return headline(failure) + (line ? ` (line ${line}, column ${column})` : '');
}

/** Runs the module's top level, and refuses it unless it exports a plugin. */
export async function inspectSource(
  sandbox: Sandbox,
  lane: string,
  source: string,
): Promise<PluginSource> {
  const maximum = SANDBOX_LIMITS.sourceLength;
  if (source.length > maximum) {
    const message = `source: use at most ${maximum} characters.`;
    throw new Refusal('LIMIT_EXCEEDED', message, { limit: 'pluginSourceLength', maximum });
  }
  const unstorable = source.search(/[\0\p{Cs}]/u);
  if (unstorable >= 0)
    refuse('source', {
      failure: 'Write this character as an escape.',
      ...placeOf(source, unstorable),
    });
  const described = await ask(sandbox, lane, { kind: 'describe', source });
  if ('failure' in described) refuse('source', withImportPlace(described, source));
  const { name, version, description, options } = validate(
    manifest,
    JSON.parse(described.json),
    'plugin',
  );
  const optionsSchema = options ? JSON.stringify(options) : null;
  return { name, version, description: description ?? null, optionsSchema, source };
}

/** Checks options against the plugin's schema, and gives them as JSON with the defaults filled in. */
export async function resolveOptions(
  sandbox: Sandbox,
  lane: string,
  { name, optionsSchema }: PluginSource,
  options: Record<string, unknown>,
): Promise<string> {
  if (!optionsSchema && Object.keys(options).length === 0) return '{}';
  const schema = optionsSchema ?? NO_OPTIONS;
  const resolved = await ask(sandbox, lane, { kind: 'options', schema, options });
  if ('failure' in resolved) refuse(`Checking the options of ${name}`, resolved);
  return resolved.json;
}

/** Reads the answer to `describe`. A plugin that garbles it has both hooks asked. */
export function hooksIn(json: string): Hook[] {
  try {
    return hookList.parse(JSON.parse(json)).hooks;
  } catch {
    return ['shape', 'key'];
  }
}

export async function ask(sandbox: Sandbox, lane: string, task: Task) {
  const [output = { failure: 'The sandbox gave no answer.' }] = await sandbox.run(lane, task);
  return output;
}

function refuse(subject: string, failure: Failure): never {
  const { line, column } = failure;
  throw new Refusal(
    'BAD_INPUT',
    `${subject}: ${describeFailure(failure)}`,
    line ? { line, column } : {},
  );
}

/** QuickJS names the module that it could not load, but not the place. */
function withImportPlace(failure: Failure, source: string): Failure {
  const explained = explainImport(failure.failure);
  if (!explained) return failure;
  const offset = source.search(explained.place);
  return { failure: explained.advice, ...(offset >= 0 && placeOf(source, offset)) };
}

function placeOf(source: string, offset: number) {
  const lines = source.slice(0, offset).split('\n');
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

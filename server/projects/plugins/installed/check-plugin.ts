import { z } from 'zod';
import type { Plugin } from '../../../engine/grouping/plugin.js';
import { pluginIdentity } from '../../../engine/grouping/plugin-identity.js';
import { PROPOSING_MS } from '../../../engine/grouping/proposer.js';
import { messageOf, Refusal } from '../../../lib/refusal.js';
import { validate } from '../../../lib/validate.js';
import { withCheckedHooks } from './checked-hooks.js';

const HOOKS = ['shape', 'key', 'template', 'title', 'matcher', 'embedder', 'propose'] as const;

const hook = z.custom((value) => typeof value === 'function', 'use a function').optional();

const proposing = z
  .strictObject({
    when: z.enum(['created', 'asked']).optional(),
    limitMs: z.int().min(PROPOSING_MS.least).max(PROPOSING_MS.most).optional(),
  })
  .optional();

const pluginShape = z
  .object(
    {
      ...pluginIdentity,
      description: z.string().optional(),
      options: z
        .union(
          [z.instanceof(z.ZodType), z.record(z.string(), z.json())],
          'use a schema made with `z`, or a JSON Schema',
        )
        .optional(),
      shape: hook,
      key: hook,
      template: hook,
      matcher: hook,
      embedder: hook,
      // Plugins that are older than these hooks may have other things of those names.
      title: z.unknown().optional(),
      propose: z.unknown().optional(),
    },
    { error: 'export a plugin, or a function that returns one, as the default' },
  )
  .refine(
    (plugin) => HOOKS.some((name) => typeof plugin[name] === 'function'),
    `give it at least one hook: ${HOOKS.join(', ')}`,
  );

/** Refuses what is not a plugin. No compiler may have seen it, so its verdicts are checked too. */
export function checkPlugin(written: unknown): Plugin {
  const { options } = validate(pluginShape, written, 'plugin');
  const plugin = withCheckedHooks(written as Plugin);
  if (plugin.propose) validate(proposing, plugin.proposing, 'plugin.proposing');
  return { ...plugin, options: options && parserOf(options) };
}

/** A module that was written to be registered has a JSON Schema, and can be tried as a file too. */
function parserOf(schema: z.ZodType | Record<string, unknown>): z.ZodType {
  try {
    return schema instanceof z.ZodType ? schema : z.fromJSONSchema(schema);
  } catch (thrown) {
    throw new Refusal('BAD_INPUT', `plugin.options: ${messageOf(thrown)}`);
  }
}

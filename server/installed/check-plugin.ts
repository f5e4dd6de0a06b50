import { z } from 'zod';
import type { Plugin } from '../grouping/plugin.js';
import { validate } from '../validate.js';
import { withCheckedHooks } from './checked-hooks.js';

const HOOKS = ['shape', 'key', 'template', 'matcher', 'embedder'] as const;

const hook = z.custom((value) => typeof value === 'function', 'use a function').optional();

const pluginShape = z
  .object(
    {
      name: z
        .string()
        .regex(/^[a-z][a-z\d-]{0,63}$/, 'use up to 64 lower-case letters, digits and dashes'),
      version: z.int32().min(0),
      description: z.string().optional(),
      options: z.instanceof(z.ZodType, { error: 'use a schema made with `z`' }).optional(),
      shape: hook,
      key: hook,
      template: hook,
      matcher: hook,
      embedder: hook,
    },
    { error: 'export a plugin, or a function that returns one, as the default' },
  )
  .refine(
    (plugin) => HOOKS.some((name) => plugin[name]),
    `give it at least one hook: ${HOOKS.join(', ')}`,
  );

/** Refuses what is not a plugin. No compiler may have seen it, so its verdicts are checked too. */
export function checkPlugin(written: unknown): Plugin {
  validate(pluginShape, written, 'plugin');
  return withCheckedHooks(written as Plugin);
}

import { z } from 'zod';
import type { MatchIndex } from '../grouping/matcher.js';
import type { Plugin } from '../grouping/plugin.js';
import { validate } from '../validate.js';

const text = z.string().optional();
const described = z.object({ type: z.string(), template: z.string() });

const marks = z.object({
  groupedUrl: text,
  captures: z.record(z.string(), z.string()).optional(),
  ruleIds: z.array(z.int32()).optional(),
});

const keyed = marks.extend({
  parts: z.array(z.string()),
  refinesDefault: z.boolean().optional(),
  namespace: text,
  groupId: z.int32().optional(),
  title: text,
  culprit: text,
  reason: text,
  ignoredFrames: z.array(z.object({ frame: z.object({}), reason: z.string() })).optional(),
  features: described
    .extend({ frames: z.array(z.string()), causes: z.array(described) })
    .optional(),
});
const passed = marks.extend({ pass: z.string() });
const dropped = marks.extend({ drop: z.string() });

const exception = z.object({
  type: text,
  message: text,
  frames: z.array(z.object({ function: text, module: text, package: text, file: text })),
  get causes() {
    return z.array(exception);
  },
});
const shaping = marks.extend({ error: exception.optional(), reason: text });

const candidate = z.object({ id: z.int(), score: z.number().min(0).max(1), reason: z.string() });
const match = candidate.extend({ title: text });
const candidates = z.array(candidate);

/** A wrong verdict throws, so it counts as the plugin's failure and costs no error. */
function checked<Verdict>(schema: z.ZodType, verdict: Verdict): Verdict {
  if (verdict instanceof Promise) {
    // Left unhandled, its rejection would end the process.
    verdict.catch(() => undefined);
    throw new Error('The hook returned a promise, but hooks must be synchronous.');
  }
  if (verdict !== null && verdict !== undefined) validate(schema, verdict, 'verdict');
  return verdict;
}

function schemaOf(verdict: unknown): z.ZodType {
  if (typeof verdict !== 'object' || verdict === null) return keyed;
  if ('pass' in verdict) return passed;
  return 'drop' in verdict ? dropped : keyed;
}

function checkedIndex(index: MatchIndex): MatchIndex {
  return {
    add: (key) => checked(z.unknown(), index.add(key)),
    match: (probe) => checked(match, index.match(probe)),
    near: (probe, limit) => checked(candidates, index.near?.(probe, limit)) ?? [],
  };
}

export function withCheckedVerdicts(plugin: Plugin): Plugin {
  const { name, version, description, options } = plugin;
  const [shape, key] = [plugin.shape?.bind(plugin), plugin.key?.bind(plugin)];
  const [template, matcher] = [plugin.template?.bind(plugin), plugin.matcher?.bind(plugin)];
  return {
    name,
    version,
    description,
    options,
    shape: shape && ((error, context) => checked(shaping, shape(error, context))),
    key:
      key &&
      ((error, context) => {
        const verdict = key(error, context);
        return checked(schemaOf(verdict), verdict);
      }),
    template: template && ((thrown, context) => checked(text, template(thrown, context))),
    matcher: matcher && ((context) => checkedIndex(checked(z.unknown(), matcher(context)))),
  };
}

import { z } from 'zod';
import { isRecord } from '../../engine/event/json.js';
import { SIZES } from '../../engine/event/sizes.js';
import { storableText } from '../../engine/event/text.js';
import { parseJson } from '../../engine/files/parse-json.js';
import { compileRegex } from '../../engine/patterns/safe-regex.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { validate } from '../../lib/validate.js';
import { isVersion } from '../../lib/version.js';

const MAX_CONDITIONS = 50;
/** The ids of that many users are kept with the group until the threshold is reached. */
const MAX_USERS = 10_000;
/** The end of the year 9999. A larger figure is in milliseconds, and would never come. */
const LAST_SECOND = 253_402_300_799;

const text = z.string().refine((given) => storableText(given) === given, 'expected printable text');
const field = text.min(1).max(SIZES.name);
const version = text.max(SIZES.label).refine(isVersion, 'expected a version, such as "1.0.2"');
const timestamp = z.number().min(0).max(LAST_SECOND, 'expected seconds since 1970');
const pattern = text.superRefine((source, context) => {
  try {
    compileRegex(source);
  } catch (thrown) {
    context.addIssue({ code: 'custom', message: messageOf(thrown) });
  }
});

const conditions = [
  z.strictObject({ type: z.literal('version_gt'), field, version }),
  z.strictObject({ type: z.literal('version_ge'), field, version }),
  z.strictObject({ type: z.literal('timestamp_gt'), timestamp }),
  z.strictObject({ type: z.literal('regular_expression'), field, pattern }),
  z.strictObject({ type: z.literal('count_ge'), count: z.int().min(1) }),
  z.strictObject({ type: z.literal('users_ge'), count: z.int().min(1).max(MAX_USERS) }),
  z.strictObject({ type: z.literal('next_release') }),
] as const;

const child = z.discriminatedUnion('type', conditions, {
  error: ({ input }) =>
    isRecord(input) && input['type'] === 'and' ? '"and" cannot be nested' : undefined,
});

const invariant = z.discriminatedUnion('type', [
  ...conditions,
  z.strictObject({ type: z.literal('and'), children: z.array(child).min(1) }),
]);

/** A condition that ends a resolution or a mute, in Backtrace's format. */
export type Invariant = z.infer<typeof invariant>;

/** Takes a list of invariants, a lone one, or either as JSON text. Refuses a bad one by its path. */
export function readInvariants(json: unknown, subject: string): Invariant[] {
  const given = typeof json === 'string' ? parseJson(json, subject) : json;
  const list = isRecord(given) ? [given] : given;
  // Counted first, since checking a pattern compiles it.
  if (Array.isArray(list) && countConditions(list) > MAX_CONDITIONS) {
    throw new Refusal('BAD_INPUT', `${subject}: expected at most ${MAX_CONDITIONS} conditions`);
  }
  return validate(z.array(invariant), list, subject);
}

function countConditions(list: unknown[]): number {
  const childrenOf = (item: unknown) =>
    isRecord(item) && Array.isArray(item['children']) ? item['children'].length : 0;
  return list.reduce<number>((sum, item) => sum + (childrenOf(item) || 1), 0);
}

import { z } from 'zod';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { validate } from '../../lib/validate.js';
import { SIZES } from '../event/sizes.js';
import type { MatcherReads } from './matcher.js';
import type { Plugin } from './plugin.js';

/** Every key of a project stores a value for each. */
const MOST_NAMES = 10;

const names = z.array(z.string().min(1).max(SIZES.label)).max(MOST_NAMES).optional();

const declaration = z.strictObject({
  tags: names,
  release: z.boolean().optional(),
  metadata: names,
});

/** What a plugin's matcher reads with these options. It refuses a bad declaration. */
export function readsOf(plugin: Plugin, options: unknown): MatcherReads | undefined {
  const { name, matcherReads } = plugin;
  if (matcherReads === undefined || !plugin.matcher) return undefined;
  const subject = `plugins.${name}.matcherReads`;
  let declared: unknown;
  try {
    declared = typeof matcherReads === 'function' ? matcherReads({ options }) : matcherReads;
  } catch (thrown) {
    throw new Refusal('BAD_INPUT', `${subject}: ${messageOf(thrown)}`);
  }
  return validate(declaration, declared, subject);
}

/** The fields that the enabled matchers read, named as `tags.incident` and `release` are. */
export function fieldsReadBy(plugins: { enabled: boolean; reads?: MatcherReads }[]): string[] {
  const fields = plugins.flatMap(({ enabled, reads }) => (enabled && reads ? fieldsIn(reads) : []));
  return [...new Set(fields)];
}

function fieldsIn({ tags = [], release, metadata = [] }: MatcherReads): string[] {
  return [
    ...tags.map((name) => `tags.${name}`),
    ...(release ? ['release'] : []),
    ...metadata.map((path) => `metadata.${path}`),
  ];
}

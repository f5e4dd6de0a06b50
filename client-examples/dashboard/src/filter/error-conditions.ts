import type { Level, OccurrenceFilter } from '../generated/graphql';

export const LEVELS: Level[] = ['FATAL', 'ERROR', 'WARNING', 'INFO', 'DEBUG'];
export const TAG_PREFIX = 'tags.';

const NAMES = new Set(['q', 'level', 'app', 'environment', 'release', 'groupedUrl', 'since']);

/** The parameters of an address that are conditions on errors, and not on their groups. */
export function conditionsIn(params: URLSearchParams): Record<string, string> {
  return Object.fromEntries(
    [...params].filter(
      ([name, value]) => value.trim() && (NAMES.has(name) || name.startsWith(TAG_PREFIX)),
    ),
  );
}

/** A list and the pages of its groups read these alike, so that their figures agree. */
export function errorFilterOf(conditions: Record<string, string | undefined>) {
  const { q, app, environment, release, groupedUrl, since } = conditions;
  const level = LEVELS.find((one) => one.toLowerCase() === conditions['level']);
  const tags = Object.entries(conditions).flatMap(([name, value]) =>
    value && name.startsWith(TAG_PREFIX) ? [{ name: name.slice(TAG_PREFIX.length), value }] : [],
  );
  return {
    level: level && [level],
    search: q,
    app,
    environment,
    release,
    groupedUrl,
    since: (since && new Date(since).toJSON()) || undefined,
    tags: tags.length > 0 ? tags : undefined,
  } satisfies OccurrenceFilter;
}

/** A word or a `name:value` term. Spaces between quotes do not end it. */
const PART = /(?:[^\s"]+:)?"[^"]*"|\S+/g;
const STATUS_TERM = /^is:(?!"?(?:un)?assigned"?$)[^:]/i;
const GROUP_TERM = /^(?:is|assigned|first-?release|regressed_in_release):[^:]/i;

const partsOf = (search = ''): string[] => search.match(PART) ?? [];

/** Such a term takes the place of the list's own status. */
export function namesStatus(search: string | undefined): boolean {
  return partsOf(search).some((part) => STATUS_TERM.test(part));
}

export function withoutStatus(search: string | undefined): string {
  return partsOf(search)
    .filter((part) => !STATUS_TERM.test(part))
    .join(' ');
}

/** The server refuses to look for single errors by terms that only a group can meet. */
export function findsOnlyGroups(search: string | undefined): boolean {
  return partsOf(search).some((part) => GROUP_TERM.test(part));
}

/** Whether it has words, and no `name:value` term. A colon that ends a word, as in a message, makes none. */
export function isPlainWords(search: string): boolean {
  const parts = partsOf(search);
  return parts.length > 0 && !parts.some((part) => /^!?[\w.-]+:[^:/]/.test(part));
}

/** Gives none for a value that a search cannot spell: it has no escapes. */
export function termFor(name: string, value: string): string | undefined {
  if (!value || /["*]|^\[.*\]$/.test(value)) return undefined;
  return /^[\w@.+-]+$/.test(value) ? `${name}:${value}` : `${name}:"${value}"`;
}

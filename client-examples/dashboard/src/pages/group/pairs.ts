/** Flattens JSON to its leaves, each with its dotted path. */
export function pairsOf(value: unknown, path = ''): [string, string][] {
  if (value === null || value === undefined) return [];
  if (typeof value === 'string') return [[path, value]];
  if (typeof value !== 'object' || Array.isArray(value)) return [[path, JSON.stringify(value)]];
  return Object.entries(value).flatMap(([name, member]) =>
    pairsOf(member, path ? `${path}.${name}` : name),
  );
}

import { recordOf } from './option-fields';

/** Lists the values in nested settings, such as `similarity.mergeThreshold: 0.7`. */
export function describeSettings(value: unknown, path: string[] = []): string[] {
  const isList = Array.isArray(value) && value.every((item) => typeof item !== 'object');
  if (isList || typeof value !== 'object' || value === null) {
    return path.length > 0
      ? [`${path.join('.')}: ${value === null ? 'default' : JSON.stringify(value)}`]
      : [];
  }
  const entries: [string, unknown][] = Array.isArray(value)
    ? value.map((item: unknown, index) => {
        const { name, ...rest } = recordOf(item);
        return [typeof name === 'string' ? name : String(index), rest];
      })
    : Object.entries(value);
  return entries.flatMap(([name, inner]) =>
    describeSettings(inner, ['plugins', 'options'].includes(name) ? path : [...path, name]),
  );
}

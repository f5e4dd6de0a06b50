// Which parts of parsed data are secret, going by the names beside them.
import type { SecretNames } from './secret-names.js';

const QUERY = /^(?:query_?(?:string|params)?|(?:http|url)\.query|search|GET)$/i;

/** A field of this name holds a query string, as text, as pairs or as an object. */
export function isQueryField(name: string): boolean {
  return name.length < 13 && QUERY.test(name);
}

export interface Place {
  names: SecretNames;
  isInQuery: boolean;
}

function hides({ names, isInQuery }: Place, name: string, value: unknown): boolean {
  return isInQuery && value !== null ? names.hidesInQuery(name, value) : names.hides(name, value);
}

/** Headers often come as `[name, value]`, or as Node's `[name, value, name, value]`. So do flags. */
export function isSecretItem(items: unknown[], index: number, place: Place): boolean {
  const name = items[index - 1];
  if (typeof name !== 'string') return false;
  const isPaired = name.startsWith('--') || (index % 2 === 1 && items.length % 2 === 0);
  return isPaired && /^[\w.[\]-]+$/.test(name) && hides(place, name, items[index]);
}

/** They also come as `{ name, value }`. */
export function isSecretField(
  fields: Record<string, unknown>,
  name: string,
  place: Place,
): boolean {
  const label = /^[vV]alue$/.test(name)
    ? (fields['name'] ?? fields['key'] ?? fields['Name'] ?? fields['Key'])
    : undefined;
  return hides(place, typeof label === 'string' ? label : name, fields[name]);
}

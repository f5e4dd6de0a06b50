import { comparedEnvironment } from './environment.js';
import { errorCodesIn } from './error-codes.js';
import type { Key } from './key.js';
import type { Features } from './matcher.js';

export type Comparable = Pick<Key, 'hash' | 'environment' | 'features' | 'values' | 'isMatchable'>;

function typesOf({ type, causes }: Features): string[] {
  return [type, ...causes.map((cause) => cause.type)];
}

function codesOf({ template, causes }: Features): string[] {
  return [template, ...causes.map((cause) => cause.template)].flatMap(errorCodesIn);
}

/** Keys may match only if this is equal. Hiding a new bug is worse than showing one twice. */
export function kindOf(key: Comparable): string {
  const { features } = key;
  return key.isMatchable
    ? JSON.stringify([typesOf(features), codesOf(features)]) + (features.digest ?? '')
    : key.hash;
}

/** Why no matcher may join two keys; nothing if one may. */
export function vetoesBetween(a: Comparable, b: Comparable): string[] {
  const differ = (list: (features: Features) => string[]) =>
    list(a.features).join('\0') !== list(b.features).join('\0');
  return [
    comparedEnvironment(a.environment) !== comparedEnvironment(b.environment) &&
      'Environments are kept apart.',
    !(a.isMatchable && b.isMatchable) &&
      'Matchers leave a chosen key, such as a fingerprint, alone.',
    differ(typesOf) && 'The error types differ.',
    differ(codesOf) && 'The error codes differ.',
    a.features.digest !== b.features.digest && 'They differ in text that is too long to compare.',
  ].filter((veto) => veto !== false);
}

// What a key keeps of its first error, for the matchers that ask for it.
import { hash } from 'node:crypto';
import type { Circumstances, ReportedError } from '../event/error-event.js';
import { readPrefixed } from '../event/fields.js';
import { SIZES } from '../event/sizes.js';
import { truncate } from '../event/text.js';
import { userDigest } from '../event/user-digest.js';
import { SCRUBBED } from '../secrets/mark.js';
import { scrubAgain } from '../secrets/scrub-again.js';
import { USUAL_NAMES, type SecretNames } from '../secrets/secret-names.js';
import type { MatcherReads, Values } from './matcher.js';

export interface KeyValues {
  /** By name, such as `tags.incident`. Null was looked for, and the error had none. */
  fields: Record<string, string | null>;
  /** The digest of the error's user, so that the values can be deleted with their data. */
  user?: string;
}

/** Gives nothing where no field is read. */
export function valuesOf(error: Circumstances, fields: string[]): KeyValues | undefined {
  if (fields.length === 0) return undefined;
  const read = fields.map((field) => [field, valueOf(error, field)] as const);
  const hasAny = read.some(([, value]) => value !== null);
  return {
    fields: Object.fromEntries(read),
    user: hasAny && error.userId ? userDigest(error.userId) : undefined,
  };
}

/** As `valuesOf`, for an error that may have been stored when less was scrubbed. */
export function valuesOfStored(
  error: ReportedError,
  fields: string[],
  names: SecretNames = USUAL_NAMES,
): KeyValues | undefined {
  const values = valuesOf(error, fields);
  return textsIn(values).length > 0 ? valuesOf(scrubAgain(error, names), fields) : values;
}

function valueOf(error: Circumstances, field: string): string | null {
  const value = field === 'release' ? error.release : readPrefixed(error, field);
  // Or all errors that have a secret there would seem to have the same value.
  if (value === undefined || value === SCRUBBED) return null;
  if (value.length <= SIZES.label) return value;
  // Values that differ only past the cut must stay different.
  return truncate(value, SIZES.label, `…${hash('sha256', value).slice(0, 16)}`);
}

export function textsIn(values: KeyValues | undefined): string[] {
  return Object.values(values?.fields ?? {}).filter((value) => value !== null);
}

export function hasFields(values: KeyValues | undefined, fields: string[]): boolean {
  return fields.every((field) => values?.fields[field] !== undefined);
}

/** The part of a key's values that one matcher has asked for. */
export function valuesFor(reads: MatcherReads, values: KeyValues | undefined): Values {
  const read = (field: string) => values?.fields[field] ?? undefined;
  const pick = (family: 'tags' | 'metadata') =>
    Object.fromEntries((reads[family] ?? []).map((name) => [name, read(`${family}.${name}`)]));
  return {
    tags: pick('tags'),
    release: reads.release ? read('release') : undefined,
    metadata: pick('metadata'),
  };
}

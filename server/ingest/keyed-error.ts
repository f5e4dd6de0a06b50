import type { Parsed } from '../artifacts/artifact-kind.js';
import type { Cascade } from '../engine/grouping/cascade.js';
import type { Key } from '../engine/grouping/key.js';
import type { Marks } from '../engine/grouping/plugin.js';
import { scrubAgain } from '../engine/secrets/scrub-again.js';
import { parseError } from '../engine/stacks/parse-error.js';
import {
  decodeError,
  encodeError,
  type EncodedError,
} from '../store/occurrences/occurrence-codec.js';

/** All that is needed to store an error of a known bug. It is cheap to send between threads. */
export interface CompactError extends EncodedError {
  keyHash: string;
  isDropped: boolean;
  marks: Marks | undefined;
}

export interface KeyedError extends CompactError {
  /** For a new key, a split or a regression. It may take as long as keying the error did. */
  whole(): Parsed & { key: Key };
}

/** Cleaning knows only the usual names of secrets. This comes before an error is keyed. */
export function withoutOwnSecrets(parsed: Parsed, { secretNames }: Cascade): Parsed {
  if (!secretNames) return parsed;
  const error = scrubAgain(parsed.error, secretNames);
  return { error, event: parseError(error) };
}

/** Does the work on an error that needs no lock. */
export function compact({ error, event }: Parsed, key: Key): CompactError {
  const { groupedUrl, captures, caller } = key.marks ?? {};
  // The spread comes last: V8 takes about ten times as long to add properties after one.
  const marked =
    groupedUrl || captures || caller ? { groupedUrl, captures, caller, ...error } : error;
  const { columns, trace } = encodeError(marked, event);
  return { columns, trace, keyHash: key.hash, isDropped: !!key.isDropped, marks: key.marks };
}

export function withKey({ error, event }: Parsed, key: Key): KeyedError {
  const whole = { error, event, key };
  return Object.assign(compact(whole, key), { whole: () => whole });
}

/** For an error that a thread has keyed with a copy of this cascade. */
export function fromCompact(compacted: CompactError, cascade: Cascade): KeyedError {
  let whole: ReturnType<KeyedError['whole']> | undefined;
  function expand() {
    const { columns, trace, keyHash } = compacted;
    const {
      groupedUrl: _url,
      captures: _captures,
      caller: _caller,
      ...error
    } = decodeError(columns, trace?.content);
    const event = parseError(error);
    // A pattern that ran out of time on only one side must not give the error two keys.
    return { error, event, key: { ...cascade.keyOf(event), hash: keyHash } };
  }
  return Object.assign(compacted, { whole: () => (whole ??= expand()) });
}

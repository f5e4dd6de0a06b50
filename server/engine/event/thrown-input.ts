import { isNativeError } from 'node:util/types';
import type { Relation } from './error-event.js';
import type { ErrorInput } from './error-input.js';
import { isRecord } from './json.js';
import { SIZES } from './sizes.js';

/** An `Error`, or the plain copy of one that a test runner or a worker hands on. */
export interface Thrown {
  name?: unknown;
  message?: unknown;
  stack?: unknown;
  cause?: unknown;
  errors?: unknown;
  /** These two are a `SuppressedError`'s. */
  error?: unknown;
  suppressed?: unknown;
}

/** An error of another realm fails `instanceof`, and a `DOMException` may not be native. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || isNativeError(value);
}

/** Writes a thrown error as a sender would report it, with the errors that are nested in it. */
export function thrownInput(thrown: Thrown): ErrorInput {
  // Cleaning keeps no more causes than this, and a chain may be endless.
  return inputOf(thrown, [], { causes: SIZES.causes });
}

function inputOf(thrown: Thrown, outer: unknown[], room: { causes: number }): ErrorInput {
  const path = [...outer, thrown];
  const nested = nestedIn(thrown)
    .filter(({ value }) => !path.includes(value) && saysSomething(value))
    .slice(0, room.causes);
  room.causes -= nested.length;
  return {
    type: textOf(thrown.name),
    message: textOf(thrown.message),
    stack: textOf(thrown.stack),
    causes: nested.map(({ value, relation }) => ({
      ...(isRecord(value) ? inputOf(value, path, room) : { message: String(value) }),
      relation,
    })),
  };
}

function nestedIn(thrown: Thrown): { value: unknown; relation: Relation }[] {
  const { name, cause, errors } = thrown;
  const isSuppressing = name === 'SuppressedError';
  // Validators have `errors` too, which are findings and were never thrown.
  const members: unknown[] = Array.isArray(errors)
    ? errors.filter((member) => name === 'AggregateError' || hasStack(member))
    : [];
  return [
    { value: isSuppressing ? thrown.error : cause, relation: 'cause' },
    { value: isSuppressing ? thrown.suppressed : undefined, relation: 'suppressed' },
    ...members.map((value) => ({ value, relation: 'member' as const })),
  ];
}

function hasStack(value: unknown): boolean {
  return isRecord(value) && textOf(value.stack) !== undefined;
}

/** A cause can be any value, such as the response that failed. */
function saysSomething(value: unknown): boolean {
  if (isError(value) || hasStack(value)) return true;
  return textOf(isRecord(value) ? value.message : value) !== undefined;
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

import { messageOf, Refusal } from '../../lib/refusal.js';
import { errorInput, type ErrorInput } from './error-input.js';
import { isRecord } from './json.js';
import { isError, thrownInput, type Thrown } from './thrown-input.js';

/** The plain copy of an `Error` that a test runner or a worker hands on. */
export type SerializedError = Pick<Thrown, 'name' | 'cause' | 'errors'> &
  Pick<ErrorInput, 'message' | 'stack'>;

/** A string is a printed trace. */
export type GroupableError = ErrorInput | Error | SerializedError | string;

type Fields = Record<string, unknown>;

const FIELDS = Object.entries(errorInput.shape);

/**
 * The unchecked `ErrorInput` that a server would be sent for a value in a caller's process: an
 * `ErrorInput`, an `Error`, a serialized one or a printed trace. `extras` go over its own fields.
 */
export function givenRecord(given: unknown, extras: Fields, subject: string): unknown {
  const stated = Object.entries(extras).filter(([, value]) => value !== undefined);
  const fields = { ...fieldsOf(given, subject), ...Object.fromEntries(stated) };
  try {
    // The engine expects JSON, and must keep no object that the caller may yet change.
    const known = Object.fromEntries(FIELDS.map(([name]) => [name, fields[name]]));
    return JSON.parse(JSON.stringify(known, asSent));
  } catch (thrown) {
    throw new Refusal('BAD_INPUT', `${subject} cannot be written as JSON: ${messageOf(thrown)}`);
  }
}

function fieldsOf(given: unknown, subject: string): Fields {
  if (typeof given === 'string' && given.trim()) return { stack: given };
  if (isError(given)) return thrownInput(given);
  if (isRecord(given) && isThrownObject(given)) return { message: describeThrown(given) };
  if (isRecord(given) && !(given instanceof Promise))
    return isSerialized(given) ? serializedFields(given) : given;
  const wanted = 'an ErrorInput, an Error or a printed trace';
  throw new Refusal('BAD_INPUT', `${subject} must be ${wanted}, but is ${describe(given)}.`);
}

/** Vitest hands on a thrown object that is no error as it is, with `stacks` added. */
function isThrownObject(given: Fields): boolean {
  const texts = [given.name, given.type, given.message, given.stack];
  return Array.isArray(given.stacks) && !texts.some((text) => text && typeof text === 'string');
}

function describeThrown({ stacks: _stacks, ...own }: Fields): string {
  const names = Object.keys(own).toSorted().join(', ');
  return `A thrown object with ${names ? `the fields ${names}` : 'no fields'}`;
}

/** `ErrorInput` has none of these three. */
function isSerialized({ name, cause, errors }: Fields): boolean {
  return typeof name === 'string' || cause !== undefined || Array.isArray(errors);
}

/** An error's own properties may have the names of fields by chance, so a misfit is no mistake. */
function serializedFields(given: Fields): Fields {
  const thrown = thrownInput(given);
  const fitting = FIELDS.filter(
    ([name, schema]) => given[name] !== undefined && schema.safeParse(given[name]).success,
  );
  const fields = { ...thrown, ...Object.fromEntries(fitting.map(([name]) => [name, given[name]])) };
  // Vitest sets `type` to "Unhandled Rejection", and Express's parser to "entity.too.large".
  const isNamedByStack = thrown.type && thrown.stack?.startsWith(thrown.type);
  return isNamedByStack ? { ...fields, type: thrown.type } : fields;
}

/** It reads from the holder, because `value` is already what an error's `toJSON` gave. */
function asSent(this: Fields, name: string, value: unknown): unknown {
  const original = this[name];
  if (isError(original)) return thrownInput(original);
  return typeof value === 'bigint' ? String(value) : value;
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === 'string') return 'a blank text';
  if (value instanceof Promise) return 'a promise';
  return Array.isArray(value) ? 'a list' : `a ${typeof value}`;
}

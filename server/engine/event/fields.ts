import type { Circumstances, ErrorEvent } from './error-event.js';
import { ownValue, type Json } from './json.js';

type Reader = (error: ErrorEvent) => string | undefined;

/** Each built-in under its own name, then as Backtrace and Sentry spell it. */
const SPELLINGS: [names: string[], read: Reader][] = [
  [['type', 'error.type', 'classifiers'], (error) => error.type],
  [['message', 'error.message', 'error.value'], (error) => error.message],
  [['release', 'application.version', 'version'], (error) => error.release],
  [['app', 'application'], (error) => error.app],
  [['environment', 'application.environment'], (error) => error.environment],
  [['userId', 'user.id', 'guid'], (error) => error.userId],
  [['platform', 'lang.name'], (error) => error.platform],
  [['stack', 'callstack'], (error) => error.stack],
  [['level'], (error) => error.level],
  [['logger'], (error) => error.logger],
  [['transaction'], (error) => error.transaction],
  [['url'], (error) => error.url],
  [['groupKey'], (error) => error.groupKey],
  [['timestamp'], (error) => String(Math.floor(error.timestamp.getTime() / 1000))],
];

const BUILT_INS = new Map(
  SPELLINGS.flatMap(([names, read]) => names.map((name) => [name, read] as const)),
);

/**
 * The value of a field that a person named, as text. A bare name is a tag, else a metadata path,
 * else a built-in; `tags.` and `metadata.` say which is meant. Objects and lists have no value.
 */
export function readField(error: ErrorEvent, field: string): string | undefined {
  return readPrefixed(error, field) ?? readAttached(error, field) ?? BUILT_INS.get(field)?.(error);
}

/** The tag of this name, or else the metadata at this path. */
export function readAttached({ tags, metadata }: Circumstances, name: string): string | undefined {
  return ownValue(tags, name) ?? readPath(metadata, name);
}

/** The value of a field that starts with `tags.` or `metadata.`. */
export function readPrefixed({ tags, metadata }: Circumstances, field: string): string | undefined {
  if (field.startsWith('tags.')) return ownValue(tags, field.slice('tags.'.length));
  if (field.startsWith('metadata.')) return readPath(metadata, field.slice('metadata.'.length));
  return undefined;
}

/** Any dot may be a step down or part of a name, as in `{ "os": { "uname.sysname": "linux" } }`. */
function readPath(holder: Json | undefined, path: string): string | undefined {
  if (typeof holder !== 'object' || holder === null) return undefined;
  const child = (name: string) => {
    if (!Array.isArray(holder)) return ownValue(holder, name);
    return /^\d+$/.test(name) ? holder[Number(name)] : undefined;
  };
  const whole = child(path);
  if (whole !== undefined && typeof whole !== 'object') return String(whole);
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const found = readPath(child(path.slice(0, dot)), path.slice(dot + 1));
    if (found !== undefined) return found;
  }
  return undefined;
}

// A password is passed from frame to frame, and only some of them call it one.
import type { FrameVariables, ReportedException } from '../event/error-event.js';
import { isRecord, type Json } from '../event/json.js';
import { SIZES } from '../event/sizes.js';
import { SCRUBBED } from './mark.js';
import type { SecretNames } from './secret-names.js';
import { isSecretField, isSecretItem, type Place } from './structure.js';

/** Shorter secrets are words such as `None` and `test`, which other variables hold by chance. */
const SHORTEST_SECRET = 6;
/** A copy may have been cut short, so a secret is known by this much of its start. */
const KNOWN_START = 32;
const MOST_SECRETS = 100;
const MOST_VALUES_READ = 20_000;

/** Python sends each text as it would be written in code. */
function unquoted<Value>(value: Value): Value | string {
  const start = typeof value === 'string' ? /^b?['"]/.exec(value)?.[0] : undefined;
  return start ? (value as string).slice(start.length, -1) : value;
}

/** The values among these variables that are secrets by their names. */
export function secretsIn(variables: unknown[], names: SecretNames): string[] {
  const place: Place = { names, isInQuery: false };
  const secrets = new Set<string>();
  let room = MOST_VALUES_READ;

  function visit(value: unknown, isSecret: boolean, depth: number): void {
    room -= 1;
    const text = unquoted(value);
    if (typeof text === 'string') {
      const isLong = text.length >= SHORTEST_SECRET && text !== SCRUBBED;
      if (isSecret && isLong && secrets.size < MOST_SECRETS) secrets.add(text);
    } else if (room <= 0 || depth > SIZES.metadataDepth) return;
    else if (Array.isArray(value)) {
      const items: unknown[] = value.slice(0, room).map(unquoted);
      for (const [at, item] of items.entries())
        visit(item, isSecretItem(items, at, place), depth + 1);
    } else if (isRecord(value)) {
      for (const name of Object.keys(value).slice(0, room))
        visit(value[name], isSecretField(value, name, place), depth + 1);
    }
  }

  for (const one of variables) visit(one, false, 0);
  return [...secrets];
}

/** Hides them in the variables of an exception, and of all that are nested in it. */
export function withoutSecrets<Thrown extends ReportedException>(
  thrown: Thrown,
  secrets: string[],
  names: SecretNames,
): Thrown {
  const place: Place = { names, isInQuery: false };

  function hide(value: Json): Json {
    if (typeof value === 'string') return secrets.reduce(without, value);
    if (Array.isArray(value)) {
      const items = value.map(unquoted);
      return value.map((item, at) => (isSecretItem(items, at, place) ? SCRUBBED : hide(item)));
    }
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, hide(child)]));
  }

  return {
    ...thrown,
    variables: thrown.variables && (hide(thrown.variables) as FrameVariables),
    causes: thrown.causes?.map((cause) => withoutSecrets(cause, secrets, names)),
  };
}

function without(text: string, secret: string): string {
  const start = secret.slice(0, KNOWN_START);
  let hidden = '';
  let end = 0;
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, end)) {
    hidden += text.slice(end, at) + SCRUBBED;
    end = at + secret.length;
  }
  return hidden + text.slice(end);
}

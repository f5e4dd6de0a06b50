import { randomUUID } from 'node:crypto';
import { enforceLimit, type LIMITS } from './limits.js';
import { pace } from './pace.js';

/** Shorter JSON is parsed in a few milliseconds, whatever it holds. */
export const LONG_JSON = 2 ** 17;
/** Not all of it, which could overflow the pattern's stack. */
const SOME_OF_A_STRING = /(?:[^"\\]+|\\[^]){1,1000}/y;
/** No sender can know it. */
const STAND_IN = randomUUID();

/** Gives the place of each bracket and comma that is not in a string. */
function* marksIn(text: string): Generator<number, void> {
  for (let at = 0; at < text.length; at += 1) {
    const character = text[at];
    if (character === '"') at = endOfString(text, at);
    else if (
      character === ',' ||
      character === '{' ||
      character === '}' ||
      character === '[' ||
      character === ']'
    )
      yield at;
  }
}

function endOfString(text: string, start: number): number {
  const next = text.indexOf('"', start + 1);
  if (next < 0) return text.length;
  if (text[next - 1] !== '\\') return next;
  for (let at = start + 1; ; at = SOME_OF_A_STRING.lastIndex) {
    SOME_OF_A_STRING.lastIndex = at;
    if (!SOME_OF_A_STRING.test(text)) return text[at] === '"' ? at : text.length;
  }
}

/** Run this before parsing: `{}` takes two bytes to send, and thirty times as many to hold. */
export function enforceValueCount(text: string, limit: keyof typeof LIMITS = 'jsonValues'): void {
  let values = 0;
  for (const at of text.length < LONG_JSON ? [] : marksIn(text))
    if (!isCloser(text[at])) enforceLimit(limit, (values += 1), TOO_MANY);
}

const TOO_MANY = 'The body has too many values';
const isCloser = (character: string | undefined) => character === '}' || character === ']';

/** A list or an object that has been opened. */
interface Open {
  start: number;
  /** Where its members begin that are yet to be parsed, and where the last of those does. */
  unread: number;
  member: number;
  /** Set once it has turned out to be long. */
  built: Map<string | number, unknown> | undefined;
}

/** As `JSON.parse`, in pieces between which requests get their turns. */
export async function parseLongJson(text: string): Promise<unknown> {
  const stack: Open[] = [];
  let values = 0;
  let root: { value: unknown; start: number; end: number } | undefined;

  /** Parses members up to `end`. `ending` stands in for the value of the last. */
  function take(open: Open, end: number, ending = ''): string | number | undefined {
    const [piece, opener] = [text.slice(open.unread, end) + ending, text.charAt(open.start)];
    const built = (open.built ??= new Map());
    // After a member that was built, the rest starts at its comma. A stand-in makes that valid.
    const isAfterMember = open.unread > open.start + 1;
    if (opener === '[') {
      const items = JSON.parse(`[${isAfterMember ? '0 ' : ''}${piece}]`) as unknown[];
      for (const item of items.slice(Number(isAfterMember))) built.set(built.size, item);
      return built.size - 1;
    }
    const fields = JSON.parse(`{${isAfterMember ? `"${STAND_IN}":0 ` : ''}${piece}}`) as object;
    for (const [name, value] of Object.entries(fields))
      if (name !== STAND_IN) built.set(name, value);
    return ending
      ? Object.keys(JSON.parse(`{${text.slice(open.member, end)}${ending}}`) as object)[0]
      : undefined;
  }

  for (const at of marksIn(text)) {
    const [character, open] = [text[at], stack.at(-1)];
    if (!isCloser(character)) enforceLimit('jsonValues', (values += 1), TOO_MANY);
    if (values % 4096 === 0) await pace();
    if (open?.built && text[open.start] === '{')
      enforceLimit('variableValues', open.built.size, 'An object has too many fields');
    if (character === '{' || character === '[') {
      enforceLimit('nesting', stack.length - 2, 'The body is nested too deeply');
      stack.push({ start: at, unread: at + 1, member: at + 1, built: undefined });
    } else if (!open) throw new SyntaxError(`Unexpected ${character}`);
    else if (character === ',') {
      if (at - open.unread > LONG_JSON) {
        take(open, at);
        open.unread = at;
        await pace();
      }
      open.member = at + 1;
    } else {
      stack.pop();
      if (!open.built) continue;
      if ((text[open.start] === '[') !== (character === ']'))
        throw new SyntaxError(`Unexpected ${character}`);
      take(open, at);
      const value = character === ']' ? [...open.built.values()] : Object.fromEntries(open.built);
      const parent = stack.at(-1);
      if (!parent) root ??= { value, start: open.start, end: at + 1 };
      else {
        const name = take(parent, open.start, ' null');
        parent.built?.set(name ?? '', value);
        parent.unread = at + 1;
      }
    }
  }
  if (stack.length > 0) throw new SyntaxError('Unexpected end of JSON');
  if (!root) return JSON.parse(text);
  // Nothing but space may be around it.
  JSON.parse(`${text.slice(0, root.start)} null ${text.slice(root.end)}`);
  return root.value;
}

import type { Frame } from '../event/error-event.js';
import { readPlace } from './place.js';

const NO_FILE = /^(?:<anonymous>|native|unknown location|index \d+)$/;

/** Reads `at function (file:line:column)` and its variants. */
export function readV8Frame(text: string): Frame | undefined {
  if (!text.startsWith('at ')) return undefined;
  // util.inspect goes on with the error's properties, or the next item, on the last frame's line.
  const last = text[text.length - 1];
  const end = text.length - (last === '{' ? 2 : last === ',' ? 1 : 0);
  const call = text.slice(text[3] === 'a' && text.startsWith('async ', 3) ? 9 : 3, end);
  const open = text[end - 1] === ')' ? call.indexOf(' (') : -1;
  const where = open < 0 ? call : call.slice(open + 2, -1);
  const name = open < 0 ? undefined : plainName(call.slice(0, open));
  const { file, line, column } = readPlace(plainPlace(where));
  // A message's own line may read `at 10:15:02`.
  if (open < 0 && file && /(?:^|[ T])\d\d?$/.test(file)) return undefined;
  if (line !== undefined) return { function: name, file, line, column };
  if (NO_FILE.test(where)) return { function: name };
  return name === undefined && !where.startsWith('wasm://') ? undefined : { function: name, file };
}

function plainName(name: string): string {
  if (!name.includes(' ')) return name;
  const alias = name.endsWith(']') ? name.indexOf(' [as ') : -1;
  return name.slice(name.startsWith('new ') ? 4 : 0, alias < 0 ? undefined : alias);
}

function plainPlace(where: string): string {
  if (!where.includes(' ')) return where;
  // Hermes, for bytecode.
  if (where.startsWith('address at ')) return where.slice(11);
  if (!where.startsWith('eval at ')) return where;
  // `eval at run (file:1:2), <anonymous>:3:4`: only the call of eval is in a file.
  const close = where.indexOf(')');
  return close < 0 ? where : where.slice(where.lastIndexOf('(', close) + 1, close);
}

import type { Frame } from '../../event/error-event.js';
import { readPlace } from '../place.js';

const NO_FILE = /^(?:<anonymous>|native|unknown location|index \d+)$/;
const BARE_FILE = /^(?:wasm:\/\/|(?:[a-z-]+:\/\/|\/|[A-Z]:\\)\S*\.[cm]?[jt]sx?$)/;
const SCRIPT_END =
  /(?::\d+:\d+|\.(?:[cm]?[jt]sx?|(?:js)?bundle)(?::\d+)?|\((?:native|<anonymous>))\)$/;
const BYTECODE = 'address at ';
const REMARK = /[\d)](?: \[[^[\]]{0,100}\]|, js engine: \w+| <- \S{1,500})$/;

/** Reads `at function (file:line:column)` and its variants. */
export function readV8Frame(written: string): Frame | undefined {
  if (!written.startsWith('at ')) return undefined;
  const text = withoutRemark(written);
  // util.inspect goes on with the error's properties, or the next item, on the last frame's line.
  const last = text[text.length - 1];
  const end = text.length - (last === '{' ? 2 : last === ',' ? 1 : 0);
  const call = text.slice(text[3] === 'a' && text.startsWith('async ', 3) ? 9 : 3, end);
  const open = text[end - 1] === ')' ? placeStart(call) : -1;
  const where = open < 0 ? call : call.slice(open + 1, -1);
  const name =
    open < 0 ? undefined : plainName(call.slice(0, call[open - 1] === ' ' ? open - 1 : open));
  const { file, line, column } = readPlace(plainPlace(where));
  // A message's own line may read `at 10:15:02`.
  if (open < 0 && file && /(?:^|[ T])\d\d?$/.test(file)) return undefined;
  // Hermes gives an offset into its bytecode, which counts from 0.
  if (column !== undefined && where.startsWith(BYTECODE))
    return { function: name, file, line, column: column + 1 };
  if (line !== undefined) return { function: name, file, line, column };
  if (NO_FILE.test(where)) return { function: name };
  return name === undefined && !BARE_FILE.test(where) ? undefined : { function: name, file };
}

/** Drops what follows a frame's place: zone.js's zone, React Native's engine, or Karma's built file. */
export function withoutRemark(text: string): string {
  const last = text[text.length - 1];
  if (last === ')' || !(last === ']' || text.includes(',') || text.includes('<'))) return text;
  const remark = REMARK.exec(text);
  return remark ? text.slice(0, remark.index + 1) : text;
}

/** React Native's V8 and some loggers put no space before the bracket. */
function placeStart(call: string): number {
  const spaced = call.indexOf(' (');
  if (spaced >= 0) return spaced + 1;
  return SCRIPT_END.test(call) ? call.indexOf('(') : -1;
}

function plainName(name: string): string {
  if (!name.includes(' ')) return name;
  const alias = name.endsWith(']') ? name.indexOf(' [as ') : -1;
  return name.slice(name.startsWith('new ') ? 4 : 0, alias < 0 ? undefined : alias);
}

function plainPlace(where: string): string {
  if (!where.includes(' ')) return where;
  if (where.startsWith(BYTECODE)) return where.slice(BYTECODE.length);
  if (where.startsWith('async ')) return where.slice(6);
  if (!where.startsWith('eval at ')) return where;
  // `eval at run (file:1:2), <anonymous>:3:4`: only the call of eval is in a file.
  const close = where.indexOf(')');
  return close < 0 ? where : where.slice(where.lastIndexOf('(', close) + 1, close);
}

import type { Frame } from '../../event/error-event.js';

/** .NET Framework translates `at`, `in` and `line`. */
const AT =
  /^(?:at|bei|à|en|in|em|в|w|v|vid|ved|bij|kohteessa|konum:|a következő helyen:|σε|عند|在|於|于|場所|위치:) +/;
const NAME = /^[\p{L}_<][^\s()]*$/u;
/** What may follow the arguments: Mono's offsets, then a place in .NET's, Mono's or Unity's style. */
const OFFSETS = /^(?:\+\S+| ?\+ ?0x[\da-f]+| ?\[0x[\da-f]+\]| ?<0x[^>]*>)+/i;
const UNITY_PLACE = /^ \(at (.+):(\d+)\)$/;
const PLACE = /^ \S+ (.+):(?:[^\s:\d]+:? )?(\d+)\.?$/;

/** Reads `at Namespace.Class.Method(Type name) in file:line 12`. Unity leaves out the `at`. */
export function readDotnetFrame(text: string): Frame | undefined {
  const keyword = AT.exec(text)?.[0] ?? '';
  const call = text.slice(keyword.length).replace(/^\(wrapper [\w-]+\) /, '');
  const open = call.indexOf('(');
  const close = closingBracket(call, open);
  if (open < 1 || close < 0) return undefined;
  const written = call.slice(0, open).trimEnd();
  // Ben.Demystifier puts `async Task<Order>` before the name.
  const name = keyword ? written.slice(lastOutsideBrackets(written, ' ') + 1) : written;
  if (!NAME.test(name.replaceAll(', ', ','))) return undefined;
  const rest = call.slice(close + 1).replace(OFFSETS, '');
  const place = UNITY_PLACE.exec(rest) ?? (keyword ? PLACE.exec(rest) : null);
  const split = lastOutsideBrackets(name, '.:');
  if (!place && rest !== '') return undefined;
  if (!keyword && (split < 0 || !(place ?? (call[open - 1] === ' ' || name[split] === ':')))) {
    return undefined;
  }
  // A constructor is `Class..ctor`.
  const end = name[split - 1] === '.' ? split - 1 : split;
  // Without symbols, Mono prints the assembly's id as the file.
  const hasFile = place && !place[1]?.startsWith('<');
  return {
    module: end > 0 ? name.slice(0, end) : undefined,
    function: name.slice(end + 1),
    file: hasFile ? place[1] : undefined,
    line: hasFile ? Number(place[2]) : undefined,
  };
}

/** A parameter may be a tuple, in brackets of its own. */
export function closingBracket(call: string, open: number): number {
  for (let index = open, depth = 0; index < call.length; index += 1) {
    if (call[index] === '(') depth += 1;
    else if (call[index] === ')' && (depth -= 1) === 0) return index;
  }
  return -1;
}

/** Generated names and type arguments have dots and spaces of their own. */
export function lastOutsideBrackets(name: string, characters: string): number {
  let depth = 0;
  for (let index = name.length - 1; index >= 0; index -= 1) {
    const character = name.charAt(index);
    if (character === '>' || character === ']') depth += 1;
    else if (character === '<' || character === '[') depth -= 1;
    else if (depth === 0 && characters.includes(character)) return index;
  }
  return -1;
}

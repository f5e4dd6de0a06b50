import type { Fail } from '../syntax-error.js';
import { JsonValue } from './json-value.js';

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*[^]*?(?:\*/|$))`,
    String.raw`(?<quote>["'\x60])(?<text>(?:\\.|(?!\k<quote>)[^\\\n])*)(?<closing>\k<quote>)?`,
    String.raw`/(?<regex>(?:\\.|\[(?:\\.|[^\]\\\n])*\]?|[^/\\[\n])+)(?:/(?<flags> i\b|[a-z]*))?`,
    String.raw`(?<wrapping>(?:export\s+)?(?:const|let|var)\s[^=\n]{1,200}=|export\s+default|module\.exports\s*=|as const|;)`,
    String.raw`(?<name>[A-Za-z_$][\w$]*)(?<colon>\s*:)?`,
  ].join('|'),
  'g',
);

const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Reads `export const rules = [...]` as the JSON that it would be. Nothing in it is run. */
export function parseJavaScriptLiteral(script: string, fail: Fail): JsonValue {
  const shifts: { from: number; by: number }[] = [];
  let json = '';
  let read = 0;
  for (const match of script.matchAll(TOKEN)) {
    json += script.slice(read, match.index) + asJson(match, fail);
    read = match.index + match[0].length;
    shifts.push({ from: json.length, by: read - json.length });
  }
  return JsonValue.parse(json + script.slice(read), (offset, expected) =>
    fail(offset + (shifts.findLast(({ from }) => from <= offset)?.by ?? 0), expected),
  );
}

function asJson(match: RegExpExecArray, fail: Fail): string {
  const { text, closing, regex, flags, name, colon } = match.groups ?? {};
  if (name !== undefined) return colon ? `"${name}":` : name;
  if (regex !== undefined) {
    if (flags === undefined) fail(match.index, '"/" to close this regular expression');
    if (!/^[gimsu]{0,5}$/.test(flags.trim()))
      fail(match.index, 'no other flags than g, i, m, s and u');
    return JSON.stringify(`/${regex}/${flags}`);
  }
  if (text === undefined) return ' ';
  if (!closing) fail(match.index, 'a closing quote');
  return JSON.stringify(text.replace(/\\(u\p{AHex}{4}|.)/gu, (_, body: string) => unescaped(body)));
}

function unescaped(body: string): string {
  if (body.length === 5) return String.fromCharCode(parseInt(body.slice(1), 16));
  return CONTROLS[body] ?? body;
}

// Values that follow a secret name in text that has no structure to go by, or only a part of one.
import { scrubAssigned } from './assigned-values.js';
import { SCRUBBED } from './mark.js';
import { replaceValues } from './replace-values.js';
import type { SecretNames } from './secret-names.js';
import { extentOf, hidden } from './value-extent.js';

const pattern = (source: string, flags = 'g') => new RegExp(source, flags);
const QUOTE = String.raw`\\{0,7}["']`;
const FIELD = String.raw`[\w.:[\]-]{2,100}`;
const BREAK = String.raw`(?:\r?\n|(?:\\{1,4}r)?\\{1,4}n)`;

/** Not where plain words follow, as in `Missing cookie: session expired`. A field's quotes are its own. */
const HEADER_LINE =
  /\b((?:[Cc]ookie|COOKIE|[Aa]uthorization|AUTHORIZATION):(?: |(?! )))(?!["'\\[]|b["']|[a-z]+ [a-z]+\b)(?:="[^"\n]*"|[^\n"'])+/g;
const BEARER = /\b([Bb]earer) +(?=[a-z_]{0,50}[\dA-Z.-])[\w.~+/=-]{16,}/g;
/** Each names a value that follows it. */
const LEADS = [
  // name="password" value=, in markup, an object or YAML.
  pattern(
    String.raw`\b(?:name|key|type)(?:${QUOTE})?\s?[=:]\s?(?:${QUOTE})?(${FIELD})(?![\w.:[\]-])[^<>{}]{0,80}?\bvalue(?:${QUOTE})?\s?[=:]\s?`,
    'gi',
  ),
  // ('password', 'x') and ['--password', 'x']
  pattern(String.raw`(?:\(b?${QUOTE}|${QUOTE}--)(${FIELD})${QUOTE}, ?(?=b?${QUOTE})`),
  /(?<!\S)--([a-z][\w-]{2,60}) (?![-<[]|(?:for|flag|option|is|was|must|and|or|requires)\b)/g,
  /\b(?:set|with)_?([A-Za-z_]{3,60})\((?=["'])/g,
  // A default for a variable of the environment.
  /\.(\w{3,60}) ?(?:\|\||\?\?) ?(?=["'])/g,
  // PostgreSQL's detail, and PHP's dumps.
  /\bKey \((\w{2,60})\)=/g,
  /"([\w-]{2,60})"(?:\]=>\s{0,40}string\(\d+\) |;s:\d+:)/g,
];
const VALUE_BEFORE_NAME =
  /\bvalue=(["'])[^"'<>]{1,500}\1(?=[^<>]{0,200}?\b(?:name|type)=["']([\w.[\]-]{2,100}))/gi;
const ESCAPED_FOR_HTML = /&quot;([\w-]{2,60})&quot;: ?&quot;/g;
const ELEMENT = /<([\w:.-]{2,60})(?:\s[^<>]{0,300})?(?<!\/)>/g;
const LABEL = pattern(String.raw`\b(?:name|key)=${QUOTE}(${FIELD})`, 'i');
const FORM_PART = pattern(String.raw`form-data; ?name=(?:${QUOTE})?(${FIELD})`, 'gi');
const BLANK_LINE = pattern(BREAK + BREAK);
const BOUNDARY = pattern(`${BREAK}--`);

/** `isData` is for a tag or metadata. In prose, `Invalid password: too short` stays. */
export function scrubNamedValues(given: string, names: SecretNames, isData: boolean): string {
  let text = given.replace(HEADER_LINE, `$1${SCRUBBED}`).replace(BEARER, `$1 ${SCRUBBED}`);
  if (text.includes('form-data')) text = scrubFormParts(text, names);
  if (text.includes('<') || text.includes('&quot;')) text = scrubMarkup(text, names);
  for (const leads of LEADS) {
    const before = text;
    text = replaceValues(before, leads, ([, name = ''], start) =>
      names.has(name) ? hidden(extentOf(before, start, isData)) : undefined,
    );
  }
  return scrubAssigned(text, names, isData);
}

function scrubMarkup(given: string, names: SecretNames): string {
  const unescaped = replaceValues(given, ESCAPED_FOR_HTML, ([, name = ''], start) => {
    if (!names.has(name)) return undefined;
    const end = given.indexOf('&quot;', start);
    return { end: end < 0 ? given.length : end, text: SCRUBBED };
  });
  const text = unescaped.replace(VALUE_BEFORE_NAME, (found, quote: string, name: string) =>
    names.has(name) ? `value=${quote}${SCRUBBED}${quote}` : found,
  );
  const lastClosing = text.lastIndexOf('</');
  const unclosed = new Set<string>();
  return replaceValues(text, ELEMENT, ([tag, name = ''], start) => {
    if (start > lastClosing || unclosed.has(name)) return undefined;
    if (!names.has(name) && !names.has(LABEL.exec(tag)?.[1] ?? '')) return undefined;
    const end = text.indexOf(`</${name}`, start);
    if (end < 0) unclosed.add(name);
    return { end, text: SCRUBBED };
  });
}

function scrubFormParts(text: string, names: SecretNames): string {
  function endOf(marks: RegExp, from: number): [start: number, end: number] {
    marks.lastIndex = from;
    const found = marks.exec(text);
    return found ? [found.index, marks.lastIndex] : [text.length, text.length];
  }
  return replaceValues(text, FORM_PART, ([, name = ''], start) => {
    if (!names.has(name)) return undefined;
    const [, body] = endOf(BLANK_LINE, start);
    const [end] = endOf(BOUNDARY, body);
    return { end, text: text.slice(start, body) + (end > body ? SCRUBBED : '') };
  });
}

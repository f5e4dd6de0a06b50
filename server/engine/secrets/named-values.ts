// Values that follow a secret name in text that has no structure to go by, or only a part of one.
import { SCRUBBED } from './mark.js';
import { replaceValues, type Replacement } from './replace-values.js';
import type { SecretNames } from './secret-names.js';
import { endOfLine, extentOf, type Extent } from './value-extent.js';

const pattern = (source: string, flags = 'g') => new RegExp(source, flags);
const QUOTE = String.raw`\\{0,7}["']`;
const NAME = String.raw`[\w\u00C0-\u1FFF-]{2,60}`;
const FIELD = String.raw`[\w.:[\]-]{2,100}`;
const BREAK = String.raw`(?:\r?\n|(?:\\{1,4}r)?\\{1,4}n)`;

const HEADER_LINE = /\b((?:Cookie|Authorization): ?)(?!["'\\[]|b["'])[^\n"']+/gi;
const BEARER = /\b([Bb]earer) +(?=[a-z]{0,50}[\dA-Z._-])[\w.~+/=-]{16,}/g;
/** Also `user[name]=`, `config["name"] =`, `name[0]=` and `name: string =`. */
const ASSIGNED = pattern(
  String.raw`(?<![\w\u00C0-\u1FFF-])(${NAME})(${QUOTE})?\]?(?:\[\w{0,30}\]){0,3}[ \t]{0,40}` +
    String.raw`(=>|:=|(?:: ?[\w.[\]]{1,30} )?=(?!=)|:(?!:))(?:\s{1,40}(?=["'[{])|[ \t]{0,40})`,
);
const FLAG = /(?<!\S)--([a-z][\w-]{2,60}) (?![-<[])/g;
/** `name="password" value=`, in markup or in an object. */
const LABELLED = pattern(
  String.raw`\b(?:name|key)(?:${QUOTE})?\s?[=:]\s?${QUOTE}(${FIELD})${QUOTE}[^<>{}]{0,80}?\bvalue(?:${QUOTE})?\s?[=:]\s?`,
  'gi',
);
const PAIR = pattern(String.raw`\(b?${QUOTE}(${FIELD})${QUOTE}, ?(?=b?${QUOTE})`);
const ELEMENT = /<([\w:.-]{2,60})(?:\s[^<>]{0,300})?(?<!\/)>/g;
const LABEL = pattern(String.raw`\b(?:name|key)=${QUOTE}(${FIELD})`, 'i');
const FORM_PART = pattern(
  String.raw`form-data; ?name=(?:${QUOTE})?(${FIELD})[^\n]{0,300}?(?:${BREAK}[\w-]{1,40}: [^\n]{0,200}?){0,3}${BREAK}${BREAK}`,
  'gi',
);
const BOUNDARY = pattern(`${BREAK}--`);
const NEXT_FIELD = /[,;] ?["']?[\w-]+["']? ?[:=]| ?[}\]"']/;
const CONSTANT = /^(?:true|false|null|none|nil|undefined)$/i;

/** `isData` is for a tag or metadata. In prose, `Invalid password: too short` stays. */
export function scrubNamedValues(given: string, names: SecretNames, isData: boolean): string {
  let text = given.replace(HEADER_LINE, `$1${SCRUBBED}`).replace(BEARER, `$1 ${SCRUBBED}`);
  if (text.includes('form-data')) text = scrubFormParts(text, names);
  if (text.includes('</')) text = scrubElements(text, names);
  for (const leads of [LABELLED, PAIR, FLAG]) {
    const before = text;
    text = replaceValues(before, leads, ([, name = ''], start) =>
      names.has(name) ? hidden(extentOf(before, start, isData)) : undefined,
    );
  }
  return scrubAssigned(text, names, isData);
}

function hidden({ end, quotes: [opening, closing] = ['', ''] }: Extent): Replacement {
  return { end, text: opening + SCRUBBED + closing };
}

function scrubAssigned(text: string, names: SecretNames, isData: boolean): string {
  return replaceValues(text, ASSIGNED, ({ 1: name = '', 2: nameQuote, 3: sign, index }, start) => {
    if (!names.has(name)) {
      // What looked like its index or its type may be a name.
      ASSIGNED.lastIndex = index + name.length;
      return undefined;
    }
    const isLabel = sign === ':' && !nameQuote;
    // As in "Unexpected token: }".
    const isInSentence = isLabel && /[a-z] $/i.test(text.slice(Math.max(0, index - 2), index));
    if (isInSentence && (!isData || /^token$/i.test(name))) return undefined;
    if (isLabel && !isData && !/^(?:b?\\*["']|[[{]\s*[\w"'])/.test(text.slice(start, start + 9)))
      return undefined;

    const extent = extentOf(text, start, isData);
    const value = text.slice(start, extent.end);
    if (!value || !names.hides(name, CONSTANT.test(value) ? null : value)) return undefined;
    if (extent.quotes) return hidden(extent);
    // JSON stays JSON.
    if (sign === ':' && nameQuote) return hidden({ ...extent, quotes: [nameQuote, nameQuote] });
    if (isLabel && isData) {
      const rest = text.slice(extent.end, endOfLine(text, extent.end));
      return { end: extent.end + (NEXT_FIELD.exec(rest)?.index ?? rest.length), text: SCRUBBED };
    }
    return hidden(extent);
  });
}

function scrubElements(text: string, names: SecretNames): string {
  const unclosed = new Set<string>();
  return replaceValues(text, ELEMENT, ([tag, name = ''], start) => {
    if (unclosed.has(name) || !(names.has(name) || names.has(LABEL.exec(tag)?.[1] ?? '')))
      return undefined;
    const end = text.indexOf(`</${name}`, start);
    if (end < 0) unclosed.add(name);
    return { end, text: SCRUBBED };
  });
}

function scrubFormParts(text: string, names: SecretNames): string {
  return replaceValues(text, FORM_PART, ([, name = ''], start) => {
    if (!names.has(name)) return undefined;
    BOUNDARY.lastIndex = start;
    return { end: BOUNDARY.exec(text)?.index ?? text.length, text: SCRUBBED };
  });
}

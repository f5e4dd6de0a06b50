import { unescape } from 'node:querystring';
import { isRecord, setOwn, type Json, type JsonObject } from '../event/json.js';
import { scrubIdioms } from './idioms.js';
import { SCRUBBED } from './mark.js';
import { scrubNamedValues } from './named-values.js';
import { USUAL_NAMES, type SecretNames } from './secret-names.js';
import { isCardNumber, scrubShapes } from './shapes.js';
import { isQueryField, isSecretField, isSecretItem, type Place } from './structure.js';
import { scrubUrls } from './urls.js';

// Apart, since a search for one character is many times faster than a pattern that includes it.
const SIGNS_OF_A_VALUE = ['=', ':', '"', "'", '%', '</', ' -', 'earer '];
const SIGN_OF_A_PAIR = /[=: %<,(]/;
const FORM = /^[\w.%[\]-]+=[^\s&]*&[\w.%[\]-]+=/;
const ESCAPED_FIELD = /(?<![^\s&?])([^\s&?=%]{0,100}=)?([^\s&?%]{0,200}%[\dA-F]{2}[^\s&]*)/gi;
/** Encodings within encodings are opened this far. */
const DEEPEST = { encoding: 3, json: 32 };

/** Scrubs a message, a trace or a line of code. */
export function scrubProse(text: string, names = USUAL_NAMES): string {
  const mayNameASecret = SIGNS_OF_A_VALUE.some((sign) => text.includes(sign));
  return scrubShapes(mayNameASecret ? scrubText(text, names, false, 0) : scrubUrls(text, names));
}

/** Scrubs a tag or metadata value, which may be a whole header line, body or printed object. */
export function scrubValue(text: string, names = USUAL_NAMES, depth = 0): string {
  if (!SIGN_OF_A_PAIR.test(text)) return scrubShapes(text);
  if (FORM.test(text)) return scrubQuery(text, names, depth);
  return scrubShapes(scrubText(text, names, true, depth));
}

/** As `scrubValue`, for the part of a URL after its question mark. */
export function scrubQuery(text: string, names = USUAL_NAMES, depth = 0): string {
  return scrubShapes(scrubText(scrubUrls(`?${text}`, names).slice(1), names, true, depth));
}

/** Scrubs a URL, or a name that may be one. */
export function scrubAddress(text: string, names = USUAL_NAMES): string {
  return scrubShapes(scrubEscaped(scrubUrls(text, names), names, 0));
}

function scrubText(given: string, names: SecretNames, isData: boolean, depth: number): string {
  const text = scrubIdioms(given);
  const mayHaveOne = names.mayBeIn(text) || text.includes('@');
  const plain = mayHaveOne ? scrubNamedValues(scrubUrls(text, names), names, isData) : text;
  const isJson = /^\s*[[{]\s*[[{"]/.test(plain) && (mayHaveOne || plain.includes('\\u'));
  return scrubEscaped(isJson ? scrubJsonText(plain, names, depth) : plain, names, depth);
}

/** It is written anew only if its structure shows a secret that the patterns left. */
function scrubJsonText(text: string, names: SecretNames, depth: number): string {
  if (depth >= DEEPEST.encoding) return text;
  try {
    const value = JSON.parse(text) as Json;
    const scrubbed = JSON.stringify(scrubJson(value, { names, isInQuery: false }, depth + 1));
    return scrubbed === JSON.stringify(value) ? text : scrubbed;
  } catch {
    return text;
  }
}

/** A percent-encoded field goes whole if it has a secret once decoded. */
function scrubEscaped(text: string, names: SecretNames, depth: number): string {
  if (!text.includes('%') || depth >= DEEPEST.encoding) return text;
  return text.replace(ESCAPED_FIELD, (field, name: string | undefined, rest: string) => {
    const decoded = unescape(field);
    if (scrubValue(decoded, names, depth + 1) === decoded) return field;
    return (name ?? rest.slice(0, rest.indexOf('=') + 1)) + SCRUBBED;
  });
}

/** Gives a copy without secrets. `encodings` is how many had to be opened to reach it. */
export function scrubJson(value: Json, place: Place, encodings = 0, depth = 0): Json {
  if (typeof value === 'string') return scrubString(value, place, encodings);
  if (typeof value === 'number') return scrubNumber(value);
  if (typeof value !== 'object' || value === null) return value;
  if (depth === DEEPEST.json) return SCRUBBED;
  if (!isRecord(value)) {
    return value.map((item, at) =>
      isSecretItem(value, at, place) ? SCRUBBED : scrubJson(item, place, encodings, depth + 1),
    );
  }
  const kept: JsonObject = {};
  for (const [name, child] of Object.entries(value)) {
    const inner = { names: place.names, isInQuery: isQueryField(name) };
    const isSecret = isSecretField(value, name, place);
    const keptName = scrubValue(name, place.names, encodings);
    setOwn(kept, keptName, isSecret ? SCRUBBED : scrubJson(child, inner, encodings, depth + 1));
  }
  return kept;
}

function scrubString(text: string, { names, isInQuery }: Place, encodings: number): string {
  if (isInQuery) return scrubQuery(text, names, encodings);
  // Text inside JSON inside text is often a message.
  return encodings > 0 && /^[A-Za-z]+ /.test(text)
    ? scrubShapes(scrubText(text, names, false, encodings))
    : scrubValue(text, names, encodings);
}

export function scrubNumber(value: number): number | string {
  return value > 1e13 && isCardNumber(String(value)) ? SCRUBBED : value;
}

// SDKs bend their own formats. These read a value if it has the expected shape and give nothing if
// not, so that one odd field never costs an error.
import { isRecord } from '../../engine/event/json.js';
import { parseJson } from '../../engine/files/parse-json.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { escapeControls } from './crashy/escape-controls.js';

export type Fields = Readonly<Record<string, unknown>>;

const NO_FIELDS: Fields = Object.freeze({});
/** The lenient parser is slow, and Sentry itself takes no larger event. */
const LONGEST_LENIENT_JSON = 2 ** 20;

export function fieldsIn(value: unknown): Fields {
  return isRecord(value) ? value : NO_FIELDS;
}

export function listIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** Ids, versions and tags often arrive as numbers or booleans. */
export function textIn(value: unknown): string | undefined {
  if (typeof value === 'string') return value || undefined;
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

/** For a message that was sent as an object. As JSON it would be masked, and all would group together. */
export function fieldsAsText(value: unknown): string | undefined {
  const pairs = Object.entries(fieldsIn(value)).flatMap(([name, field]) => {
    const text = textIn(field);
    return text ? [`${name}: ${text}`] : [];
  });
  return pairs.join(', ') || undefined;
}

export function numberIn(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : undefined;
}

export function timeIn(value: unknown): string | number | undefined {
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}

/** Joins the fields, and leaves out those that hold nothing, which would be stored with every occurrence. */
export function withoutEmpty(...sources: Fields[]): Fields {
  const kept: Record<string, unknown> = {};
  for (const fields of sources) {
    for (const name of Object.keys(fields)) {
      if (name !== '__proto__' && !isEmpty(fields[name])) kept[name] = fields[name];
    }
  }
  return kept;
}

function isEmpty(value: unknown): boolean {
  if (value === undefined || value === null || value === '') return true;
  return typeof value === 'object' && Object.keys(value).length === 0;
}

export function parseObject(text: string, subject: string): Fields {
  const value = parseValue(text, subject);
  if (isRecord(value)) return value;
  throw new Refusal('BAD_INPUT', `${subject} must be a JSON object.`);
}

export function parseValue(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.length <= LONGEST_LENIENT_JSON) {
      const escaped = escapeControls(text);
      // Python writes these bare.
      if (escaped !== text || /NaN|Infinity/.test(text)) return parseJson(escaped, subject);
    }
    throw new Refusal('BAD_INPUT', `${subject} is not valid JSON: ${messageOf(error)}.`);
  }
}

/** For one item among several: what cannot be read is an item with no fields. */
export function parseItem(text: string): Fields {
  try {
    return parseObject(text, 'An item');
  } catch {
    return NO_FIELDS;
  }
}

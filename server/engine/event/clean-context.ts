import { SCRUBBED } from '../secrets/mark.js';
import { scrubNumber, scrubQuery, scrubValue } from '../secrets/scrub.js';
import { USUAL_NAMES } from '../secrets/secret-names.js';
import { isQueryField, isSecretField, isSecretItem, type Place } from '../secrets/structure.js';
import { isRecord, setOwn, type Json, type JsonObject } from './json.js';
import { SIZES } from './sizes.js';
import { TRUNCATION_MARK } from './text.js';
import type { Trimmer } from './trimmer.js';

const PLAIN: Place = { names: USUAL_NAMES, isInQuery: false };
const IN_QUERY: Place = { names: USUAL_NAMES, isInQuery: true };

export function cleanTags(tags: unknown, trimmer: Trimmer): Record<string, string> {
  const given = tagsAsRecord(tags);
  const names = Object.keys(given).filter((name) => (given[name] ?? null) !== null);
  const cleaned: Record<string, string> = {};
  for (const written of trimmer.list('tags', names, SIZES.tags)) {
    const name = trimmer.text('tags', written, SIZES.label);
    setOwn(cleaned, name, cleanTag(name, given[written], trimmer));
  }
  return cleaned;
}

function cleanTag(name: string, value: unknown, trimmer: Trimmer): string {
  if (USUAL_NAMES.hides(name, value)) return SCRUBBED;
  const allowance = { field: `tags.${name}`, size: SIZES.name, room: SIZES.name };
  const text =
    typeof value === 'string' ? value : JSON.stringify(cleanJson(value, trimmer, allowance));
  return trimmer.text(
    `tags.${name}`,
    text,
    SIZES.label,
    isQueryField(name) ? scrubQuery : scrubValue,
  );
}

/** Senders also write tags as a list of pairs, or of bare words. */
function tagsAsRecord(tags: unknown): Record<string, unknown> {
  if (isRecord(tags)) return tags;
  if (!Array.isArray(tags)) return { value: tags };
  const pairs = tags.map((tag: unknown, index): [string, unknown] => {
    if (typeof tag === 'string') return [tag, true];
    return isNamedPair(tag) ? tag : [String(index), tag];
  });
  return Object.fromEntries(pairs.filter(([, value]) => (value ?? null) !== null));
}

/** The field that JSON came in, and how many more characters it may take. */
export interface Allowance {
  field: string;
  size: number;
  room: number;
  /** Of one value, where that is less than a message's. */
  longestText?: number;
}

function forMetadata(): Allowance {
  return { field: 'metadata', size: SIZES.metadata, room: SIZES.metadata };
}

export function cleanMetadata(
  metadata: unknown,
  trimmer: Trimmer,
  allowance = forMetadata(),
): JsonObject {
  if (metadata === null || metadata === undefined) return {};
  const cleaned = cleanJson(metadata, trimmer, allowance);
  return isRecord(cleaned) ? cleaned : { value: cleaned };
}

function isNamedPair(value: unknown): value is [string, unknown] {
  return Array.isArray(value) && value.length === 2 && typeof value[0] === 'string';
}

function cleanJson(
  value: unknown,
  trimmer: Trimmer,
  allowance: Allowance,
  depth = 0,
  place = PLAIN,
): Json {
  if (typeof value === 'string')
    return cleanText(
      value,
      allowance.longestText ?? SIZES.message,
      trimmer,
      allowance,
      place.isInQuery ? scrubQuery : scrubValue,
    );
  if (typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? scrubNumber(value) : String(value);
  if (typeof value !== 'object' || value === null) return null;
  if (depth === SIZES.metadataDepth) {
    trimmer.note(allowance.field, `truncated to ${SIZES.metadataDepth} levels`);
    return TRUNCATION_MARK;
  }
  return isRecord(value)
    ? cleanFields(value, trimmer, allowance, depth + 1, place)
    : cleanItems(value as unknown[], trimmer, allowance, depth + 1, place);
}

function cleanItems(
  items: unknown[],
  trimmer: Trimmer,
  allowance: Allowance,
  depth: number,
  place: Place,
) {
  const kept: Json[] = [];
  for (const [index, item] of items.entries()) {
    if (!takePlace(trimmer, allowance)) break;
    const secret = isSecretItem(items, index, place);
    kept.push(cleanJson(secret ? SCRUBBED : item, trimmer, allowance, depth, place));
  }
  return kept;
}

function cleanFields(
  fields: Record<string, unknown>,
  trimmer: Trimmer,
  allowance: Allowance,
  depth: number,
  place: Place,
) {
  const kept: JsonObject = {};
  for (const name of Object.keys(fields)) {
    if (!takePlace(trimmer, allowance)) break;
    const secret = isSecretField(fields, name, place);
    const inner = isQueryField(name) ? IN_QUERY : PLAIN;
    const keptName = cleanText(name, SIZES.label, trimmer, allowance);
    setOwn(
      kept,
      keptName,
      secret ? SCRUBBED : cleanJson(fields[name], trimmer, allowance, depth, inner),
    );
  }
  return kept;
}

function cleanText(
  text: string,
  size: number,
  trimmer: Trimmer,
  allowance: Allowance,
  scrub = scrubValue,
): string {
  const kept = trimmer.text(allowance.field, text, size, scrub);
  allowance.room -= kept.length;
  return kept;
}

function takePlace(trimmer: Trimmer, allowance: Allowance): boolean {
  const hasRoom = allowance.room > 0;
  if (hasRoom) allowance.room -= 4;
  else trimmer.note(allowance.field, `truncated to about ${allowance.size} characters`);
  return hasRoom;
}

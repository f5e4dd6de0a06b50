import { isRecord, type Json, type JsonObject } from './json.js';
import { SCRUBBED, scrubValue } from './scrub.js';
import { isSecret } from './secret-names.js';
import { SIZES } from './sizes.js';
import { TRUNCATION_MARK } from './text.js';
import type { Trimmer } from './trimmer.js';

export function cleanTags(tags: unknown, trimmer: Trimmer): Record<string, string> {
  const entries = tagEntries(tags).filter(([, value]) => value !== null && value !== undefined);
  return Object.fromEntries(
    trimmer.list('tags', entries, SIZES.tags).map(([written, value]) => {
      const name = trimmer.text('tags', written, SIZES.label);
      if (isSecret(name, value)) return [name, SCRUBBED];
      const text = typeof value === 'string' ? value : JSON.stringify(cleanJson(value, trimmer));
      return [name, trimmer.text(`tags.${name}`, text, SIZES.label, scrubValue)];
    }),
  );
}

/** Senders also write tags as a list of pairs, or of bare words. */
function tagEntries(tags: unknown): [string, unknown][] {
  if (tags === null || tags === undefined) return [];
  if (isRecord(tags)) return Object.entries(tags);
  if (!Array.isArray(tags)) return [['value', tags]];
  return tags.map((tag: unknown, index) => {
    if (typeof tag === 'string') return [tag, true];
    return isNamedPair(tag) ? tag : [String(index), tag];
  });
}

/** The field that JSON came in, and how many more characters it may take. */
export interface Allowance {
  field: string;
  size: number;
  room: number;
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

function cleanJson(root: unknown, trimmer: Trimmer, allowance = forMetadata()): Json {
  const { field } = allowance;

  function text(value: string, size: number): string {
    const kept = trimmer.text(field, value, size, scrubValue);
    allowance.room -= kept.length;
    return kept;
  }

  function whileRoom<Item, Kept>(items: Item[], keep: (item: Item) => Kept): Kept[] {
    const kept: Kept[] = [];
    for (const item of items) {
      if (allowance.room <= 0) {
        trimmer.note(field, `truncated to about ${allowance.size} characters`);
        break;
      }
      allowance.room -= 4;
      kept.push(keep(item));
    }
    return kept;
  }

  function clean(value: unknown, depth: number): Json {
    if (typeof value === 'string') return text(value, SIZES.message);
    if (typeof value === 'boolean') return value;
    if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
    if (typeof value !== 'object' || value === null) return null;
    if (depth === SIZES.metadataDepth) {
      trimmer.note(field, `truncated to ${SIZES.metadataDepth} levels`);
      return TRUNCATION_MARK;
    }
    if (Array.isArray(value)) {
      // Headers often come as `[name, value]`, or as Node's `[name, value, name, value]`.
      const items = value.map((item: unknown, index) => {
        const name: unknown =
          index % 2 === 1 && value.length % 2 === 0 ? value[index - 1] : undefined;
        return typeof name === 'string' && /^[\w-]+$/.test(name) && isSecret(name, item)
          ? SCRUBBED
          : item;
      });
      return whileRoom(items, (item) => clean(item, depth + 1));
    }
    const entries = Object.entries(value);
    // Or as `{ name, value }`.
    const label: unknown = entries.find(([name]) => name === 'name' || name === 'key')?.[1];
    return Object.fromEntries(
      whileRoom(entries, ([name, child]) => {
        const secret = isSecret(
          name === 'value' && typeof label === 'string' ? label : name,
          child,
        );
        return [text(name, SIZES.label), secret ? SCRUBBED : clean(child, depth + 1)];
      }),
    );
  }

  return clean(root, 0);
}

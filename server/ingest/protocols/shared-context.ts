import { isRecord } from '../../engine/event/json.js';
import { SIZES } from '../../engine/event/sizes.js';
import { TRUNCATION_MARK, truncate } from '../../engine/event/text.js';
import { fieldsIn, type Fields } from './loose.js';

/** In characters: of one copy, of all in a request together, and what a copy gets however many there are. */
const ROOM = { most: 32_768, inAll: 1_000_000, least: 2000 };
const COST_OF_A_VALUE = 8;

/**
 * Bounds the context that a batch states once and each of its errors gets a copy of. Otherwise a small
 * request could have megabytes scrubbed and stored. Long values are cut before any field is left out.
 */
export function sharedContext(context: Fields, copies = 1): Fields {
  const room = Math.min(ROOM.most, Math.max(ROOM.inAll / copies, ROOM.least));
  // One more than is stored, so that cleaning still marks the cut.
  const whole = fitted(context, room, SIZES.message + 1);
  if (!whole.isCut) return whole.fields;
  const short = fitted(context, room, SIZES.label);
  return short.isCut ? { ...short.fields, [TRUNCATION_MARK]: true } : short.fields;
}

function fitted(context: Fields, size: number, longestText: number) {
  let room = size;

  function copy(value: unknown, depth: number): unknown {
    room -= COST_OF_A_VALUE;
    if (typeof value === 'string') {
      const kept = truncate(value, longestText);
      room -= kept.length;
      return kept;
    }
    if (typeof value !== 'object' || value === null) return value;
    const entries: [unknown, unknown][] = [];
    for (const [name, child] of depth > SIZES.metadataDepth ? [] : Object.entries(value)) {
      if (room < 0) break;
      entries.push([copy(name, depth), copy(child, depth + 1)]);
    }
    return isRecord(value) ? Object.fromEntries(entries) : entries.map(([, item]) => item);
  }

  return { fields: fieldsIn(copy(context, 0)), isCut: room < 0 };
}

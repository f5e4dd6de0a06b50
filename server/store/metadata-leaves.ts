import type { JsonObject } from '../event/json.js';
import { SCRUBBED } from '../event/scrub.js';
import { SIZES } from '../event/sizes.js';

/** Each leaf costs intake a counter, and a dump of a request or a state has hundreds. */
const MOST_LEAVES = 20;
const MOST_DEPTH = 4;

export interface Leaves {
  leaves: Map<string, string>;
  /** Whether the error had more than were taken. */
  isCut: boolean;
}

/** The scalars of an error's metadata by path, shallowest first. Lists and secrets are left out. */
export function metadataLeaves(metadata: JsonObject): Leaves {
  const leaves = new Map<string, string>();
  const queue = [{ prefix: '', holder: metadata, depth: 1 }];
  for (const { prefix, holder, depth } of queue) {
    for (const [name, value] of Object.entries(holder)) {
      const path = prefix + name;
      if (value === null || Array.isArray(value) || path.length > SIZES.label) continue;
      if (typeof value === 'object') {
        if (depth < MOST_DEPTH) queue.push({ prefix: `${path}.`, holder: value, depth: depth + 1 });
      } else if (value !== SCRUBBED && !leaves.has(path)) {
        if (leaves.size === MOST_LEAVES) return { leaves, isCut: true };
        leaves.set(path, String(value));
      }
    }
  }
  return { leaves, isCut: false };
}

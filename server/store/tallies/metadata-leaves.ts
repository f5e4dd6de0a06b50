import type { JsonObject } from '../../engine/event/json.js';
import { SCRUBBED } from '../../engine/secrets/mark.js';
import { SIZES } from '../../engine/event/sizes.js';
import type { Path } from './path.js';

/** Each leaf costs intake a counter, and a dump of a request or a state has hundreds. */
const MOST_LEAVES = 20;
const MOST_DEPTH = 4;

/**
 * Visits the scalars of an error's metadata, shallowest first, each with its path from `root`. Lists
 * and secrets are left out. Gives false if there were more than it may visit.
 */
export function visitLeaves(
  metadata: JsonObject,
  root: Path,
  visit: (path: string, value: string) => void,
): boolean {
  const longestPath = root.text.length + 1 + SIZES.label;
  const visited: string[] = [];
  const queue = [{ parent: root, holder: metadata, depth: 1 }];
  for (const { parent, holder, depth } of queue) {
    for (const name in holder) {
      const value = holder[name];
      if (value === null || value === undefined || Array.isArray(value)) continue;
      const path = parent.to(name);
      if (path.text.length > longestPath) continue;
      if (typeof value === 'object') {
        if (depth < MOST_DEPTH) queue.push({ parent: path, holder: value, depth: depth + 1 });
      } else if (value !== SCRUBBED && !visited.includes(path.text)) {
        if (visited.length === MOST_LEAVES) return false;
        visited.push(path.text);
        visit(path.text, String(value));
      }
    }
  }
  return true;
}

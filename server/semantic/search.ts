import type { Exception } from '../event/error-event.js';
import type { ConfiguredPlugin } from '../grouping/settings.js';
import type { Embedding } from './embeddings.js';
import { hasWords } from './has-words.js';
import type { Neighbour } from './space.js';

export interface Search {
  text: string;
  environment?: string;
  take: number;
}

/** The groups that are nearest in meaning to a text, best first. */
export async function searchGroups(
  { embedder, space }: Embedding,
  plugins: ConfiguredPlugin[],
  { text, environment, take }: Search,
): Promise<Neighbour[]> {
  // Keys are embedded masked, so a pasted message's ids would drown its words. The text as typed
  // counts too, since masking may take a word that was meant.
  const texts = new Set([text, ...[mask(text, plugins)].filter(hasWords)]);
  const probes = (await embedder.embed([...texts])).map((vector) => ({ vector, environment }));
  const hits = (await space.nearestGroups(probes, take, Number.MIN_VALUE)).flat();
  const best = new Map<number, Neighbour>();
  for (const hit of hits.sort((a, b) => b.score - a.score))
    if (!best.has(hit.groupId)) best.set(hit.groupId, hit);
  return [...best.values()].slice(0, take);
}

/** Asks for the template alone: making a key would run rules and registered plugins on a search. */
function mask(text: string, plugins: ConfiguredPlugin[]): string {
  const masker = plugins.find(({ plugin, enabled }) => enabled && plugin.template !== undefined);
  const template = ({ message = '' }: Exception) => message;
  try {
    const exception = { message: text, frames: [], causes: [] };
    return masker?.plugin.template?.(exception, { options: masker.options, template }) ?? text;
  } catch {
    return text;
  }
}

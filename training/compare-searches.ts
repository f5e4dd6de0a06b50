import { loadEncoder } from '../plugins/embedding/encoder/index.js';
import { embeddedText } from './faults.js';
import { withScratchServer } from './scratch-server.js';
import {
  leadOf,
  recallOf,
  searchBy,
  searchByTfidf,
  searchServer,
  type Outcome,
} from './search-recall.js';
import type { Labelled } from './titles.js';
import { dot } from './vectors.js';

/** As the server does, it tries a text both as typed and masked. */
async function searchByMeaning(folder: string, texts: Labelled[]): Promise<Outcome[]> {
  const messages = texts.map(({ message }) => message);
  const encoder = await loadEncoder(folder);
  const vectors = await encoder
    .embed([...messages.map(embeddedText), ...messages])
    .finally(() => encoder.close());
  const at = (place: number) => vectors[place] ?? new Float32Array();
  return searchBy((a, b) => Math.max(dot(at(a), at(b)), dot(at(texts.length + a), at(b))), texts);
}

/** Prints a table for each part of the searches: how each method does, and its lead over TF-IDF. */
export async function compareSearches(
  texts: Labelled[],
  modelFolder: string,
  parts: Record<string, (query: Labelled) => boolean>,
): Promise<void> {
  const baseline = searchByTfidf(texts);
  const methods = {
    'TF-IDF': baseline,
    'words alone': await withScratchServer(undefined, (ask) => searchServer(ask, texts)),
    'meaning alone': await searchByMeaning(modelFolder, texts),
    both: await withScratchServer(modelFolder, (ask) => searchServer(ask, texts)),
  };
  for (const [name, isInPart] of Object.entries(parts)) {
    const rows = Object.entries(methods).map(([method, all]) => {
      const outcomes = all.filter(isInPart);
      const { lead, margin } = leadOf(outcomes, baseline.filter(isInPart));
      const recall = recallOf(outcomes).toFixed(3);
      return { method, 'recall@5': recall, lead: `${lead.toFixed(3)} ± ${margin.toFixed(3)}` };
    });
    console.log(`${name}: ${baseline.filter(isInPart).length} searches of ${texts.length} texts`);
    console.table(rows);
  }
}

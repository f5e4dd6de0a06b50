import { loadEncoder } from '../plugins/embedding/encoder/index.js';
import { maskedWordings, type Fault } from './faults.js';
import { recallAt, searchAll, type Search } from './recall.js';
import { FEATURES, tfidf } from './tfidf.js';
import { dot } from './vectors.js';

const THRESHOLDS = [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95];

const rounded = (share: number): number => Number(share.toFixed(3));

const recalls = (searches: Search[]) => ({
  'recall@1': rounded(recallAt(1, searches)),
  'recall@5': rounded(recallAt(5, searches)),
});

function reach(searches: Search[], cosine: number) {
  const share = (test: (search: Search) => boolean) =>
    rounded(searches.filter(test).length / searches.length);
  return {
    cosine,
    'reach the same fault': share(({ same }) => same >= cosine),
    'reach another fault': share(({ others }) => others.some((score) => score >= cosine)),
  };
}

/** Runs a model through the server's loader, and prints how it does beside TF-IDF. */
export async function measure(folder: string, faults: Fault[]) {
  const wordings = maskedWordings(faults);
  const texts = wordings.flat();
  const encoder = await loadEncoder(folder);
  const vectors = await encoder.embed(texts).finally(() => encoder.close());
  const none = new Float32Array();
  const searches = searchAll(wordings, (a, b) => dot(vectors[a] ?? none, vectors[b] ?? none));
  const own = recalls(searches);
  const baselines = Object.entries(FEATURES).map(([name, featuresOf]) => ({
    method: `TF-IDF, ${name}`,
    ...recalls(searchAll(wordings, tfidf(texts, featuresOf))),
  }));

  console.log(`${faults.length} faults, ${texts.length} wordings`);
  console.table([{ method: 'encoder', ...own }, ...baselines]);
  console.table(THRESHOLDS.map((cosine) => reach(searches, cosine)));
  return { encoder: own['recall@5'], tfidf: Math.max(...baselines.map((row) => row['recall@5'])) };
}

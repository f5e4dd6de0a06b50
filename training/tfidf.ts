import type { Similarity } from './recall.js';
import { stemsOf } from './words.js';

const plainWords = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

const characterGrams = (words: string[]): string[] =>
  words.flatMap((word) =>
    [3, 4, 5].flatMap((size) =>
      Array.from({ length: word.length + 3 - size }, (_, at) => ` ${word} `.slice(at, at + size)),
    ),
  );

/** The stems are the encoder's own, so that its lead is not one of tidier input. */
export const FEATURES = {
  words: plainWords,
  stems: stemsOf,
  'character 3-5-grams of words': (text: string) => characterGrams(plainWords(text)),
  'character 3-5-grams of stems': (text: string) => characterGrams(stemsOf(text)),
};

function countsOf(features: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const feature of features) counts.set(feature, (counts.get(feature) ?? 0) + 1);
  return counts;
}

/** Cosine over sublinear term frequency and smoothed IDF, fitted on the very texts it searches. */
export function tfidf(texts: string[], featuresOf: (text: string) => string[]): Similarity {
  const documents = texts.map((text) => countsOf(featuresOf(text)));
  const frequency = countsOf(documents.flatMap((counts) => [...counts.keys()]));
  const vectors = documents.map((counts) => {
    const weights = [...counts].map(([feature, count]) => {
      const rarity = 1 + Math.log((1 + texts.length) / (1 + (frequency.get(feature) ?? 0)));
      return [feature, (1 + Math.log(count)) * rarity] as const;
    });
    const length = Math.hypot(...weights.map(([, weight]) => weight));
    return new Map(weights.map(([feature, weight]) => [feature, weight / length]));
  });
  return (a, b) => {
    let sum = 0;
    vectors[a]?.forEach((weight, feature) => (sum += weight * (vectors[b]?.get(feature) ?? 0)));
    return sum;
  };
}

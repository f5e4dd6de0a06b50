import { LRUCache } from 'lru-cache';

const CACHE_BYTES = 16 * 2 ** 20;

/** Remembers what uploads gave, so that a bug that was mapped before never waits for a thread. */
export function knownAnswers<Found>(): LRUCache<string, Found[]> {
  return new LRUCache({
    maxSize: CACHE_BYTES,
    sizeCalculation: (found, question) => question.length + 2 * JSON.stringify(found).length,
  });
}

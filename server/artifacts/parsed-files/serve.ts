import { LRUCache } from 'lru-cache';
import { messageOf } from '../../lib/refusal.js';
import { ThreadParent } from '../../lib/thread-parent.js';
import type { Answer, ParsedFile, Question } from './protocol.js';

const CACHE_BYTES = 256 * 2 ** 20;

/** The worker's side of `ParsedFiles`. `parse` throws an error that says what is wrong with a file. */
export function serveParsed<Place, Found>(
  parse: (bytes: Buffer) => ParsedFile<Place, Found>,
): void {
  const files = new LRUCache<number, ParsedFile<Place, Found>>({
    maxSize: CACHE_BYTES,
    // A file too large for the cache has it to itself, or each new question would parse it again.
    sizeCalculation: ({ weight }) => Math.min(weight, CACHE_BYTES),
  });

  function answer({ id, places, content }: Question<Place>): Answer<Found> {
    try {
      if (content)
        files.set(id, parse(Buffer.from(content.buffer, content.byteOffset, content.length)));
      const file = files.get(id);
      if (!file) return { outcome: 'unloaded' };
      const found = places.map((place) => file.lookUp(place));
      return { outcome: 'found', identity: file.identity, found };
    } catch (error) {
      return { outcome: 'broken', problem: messageOf(error) };
    }
  }

  const parent = new ThreadParent<Question<Place>, Answer<Found>>();
  parent.onMessage((question) => parent.reply(answer(question)));
}

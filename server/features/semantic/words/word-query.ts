import { mapPaced } from '../../../lib/pace.js';
import { quoteIn } from '../../../store/groups/search-text.js';
import type { SearchedKey } from '../../../store/keys/searched-keys.js';
import { humpsOf } from './humps.js';
import { termOf, termsOf, wordsOf, wordsOfKey } from './terms.js';
import type { WordIndex } from './word-index.js';

/** A key's text holds a little less than this of its message, so more could only lower a match. */
const READ_CHARACTERS = 550;
/** A word that at most this many keys have is rare. */
const RARE_UP_TO = 10;
const MOST_RARE_KEYS = 100;
/** Unrelated texts have up to this share of a query's weight, by the letters that they happen to share. */
const CHANCE_SHARE = 0.25;

interface QueryWord {
  word: string;
  weight: number;
  /** How many keys have it, and the first few. */
  count: number;
  keyIds: number[];
}

export interface WordMatch {
  /** The TF-IDF cosine with all the key's text, its first message, or a title: whichever is best. */
  cosine: number;
  /** How surely whole words single out the key's group: 1 if it has them all, and no other has any. */
  exactness: number;
  hasRareWord: boolean;
  /** Whether it shares more than unrelated texts do: a whole word, or many pieces of words. */
  isRelated: boolean;
}

/** The words of a search, weighed by how rare they are in a project. */
export class WordQuery {
  readonly terms: Set<number>;
  readonly #index: WordIndex;
  /** Rarest first. */
  readonly #words: QueryWord[];
  readonly #weight: number;

  private constructor(index: WordIndex, words: QueryWord[], humps: Set<string>) {
    this.#index = index;
    this.#words = words.toSorted((a, b) => a.count - b.count);
    this.terms = termsOf(new Set([...words.map(({ word }) => word), ...humps]));
    this.#weight = sumOf(this.terms, (term) => index.weightOf(term));
  }

  /** A value that masking takes out and no key has, such as a new id, says nothing of any group. */
  static async of(index: WordIndex, text: string, masked: string): Promise<WordQuery> {
    const unmasked = wordsOf(masked);
    const words = await mapPaced([...wordsOf(text.slice(0, READ_CHARACTERS))], (word) => {
      const term = termOf(word);
      return { word, weight: index.weightOf(term), ...index.holdersOf(term, RARE_UP_TO) };
    });
    const telling = words.filter(({ word, count }) => count > 0 || unmasked.has(word));
    const humps = wordsOf(humpsOf(masked.slice(0, READ_CHARACTERS)));
    return new WordQuery(index, unmasked.size > 0 ? telling : words, humps);
  }

  /** The keys that have its rarest words. */
  get rareKeyIds(): number[] {
    const rare = this.#words.filter(({ count }) => count <= RARE_UP_TO);
    return [...new Set(rare.flatMap(({ keyIds }) => keyIds))].slice(0, MOST_RARE_KEYS);
  }

  /** Goes by the keys' texts as they are stored now, so what has been erased matches nothing. */
  async match(keys: SearchedKey[]): Promise<WordMatch[]> {
    const read = await mapPaced(keys, (key) => {
      const whole = wordsOfKey(key, key.givenTitle ?? '');
      const withHumps = (text: string, title = text) => wordsOf(`${text}\n${humpsOf(title)}`);
      const { share, cosine: ofWhole } = this.#compare(whole);
      const cosine = Math.max(
        ofWhole,
        this.#compare(withHumps(quoteIn(key), key.title)).cosine,
        this.#compare(withHumps(key.givenTitle ?? '')).cosine,
        // A title has lost the values in which it may differ, so only a close match counts in full.
        this.#compare(withHumps(key.title)).cosine ** 2,
      );
      return { key, cosine, share, held: this.#words.filter(({ word }) => whole.has(word)) };
    });
    const holders = new Map(this.#words.map((word) => [word, [] as SearchedKey[]]));
    for (const { key, held } of read) for (const word of held) holders.get(word)?.push(key);
    const groups = new Map([...holders].map(([word, own]) => [word, groupsWith(word, own)]));
    const total = sumOf(this.#words, ({ weight }) => weight);
    return read.map(({ held, cosine, share }) => ({
      cosine,
      exactness: sumOf(held, (word) => word.weight / total / Math.sqrt(groups.get(word) ?? 1)),
      hasRareWord: held.some(({ count }) => count <= RARE_UP_TO),
      isRelated: held.length > 0 || share > CHANCE_SHARE,
    }));
  }

  #compare(words: Set<string>): { share: number; cosine: number } {
    let [shared, own] = [0, 0];
    for (const term of termsOf(words)) {
      const weight = this.#index.weightOf(term);
      own += weight;
      if (this.terms.has(term)) shared += weight;
    }
    if (shared === 0) return { share: 0, cosine: 0 };
    return { share: shared / this.#weight, cosine: shared / Math.sqrt(own * this.#weight) };
  }
}

/** How many groups have a word. For a common one it is an estimate, from the keys at hand. */
function groupsWith({ count }: QueryWord, atHand: SearchedKey[]): number {
  const groups = new Set(atHand.map(({ groupId }) => groupId)).size;
  return count > RARE_UP_TO ? groups * Math.max(1, count / atHand.length) : groups;
}

function sumOf<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let sum = 0;
  for (const item of items) sum += valueOf(item);
  return sum;
}

import { PLACEHOLDERS } from '../../../../plugins/message/placeholders.js';
import { foldForSearch } from '../../../engine/event/search-words.js';
import type { KeyText } from '../../../store/keys/searched-keys.js';
import { humpsOf } from './humps.js';

/** A term is a word, or a short piece of one. It is known by a hash of this many bits. */
export const TERM_BITS = 24;

const ACCENT = /[\u0300-\u036f]/g;
/** The scripts that put no spaces between words, and Korean, which joins particles to them. */
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+/gu;
/** A host, a version or a constant, such as `db-3.internal`, counts both whole and in its parts. */
const COMPOUND = /[\p{L}\p{M}\p{N}]+(?:[._-][\p{L}\p{M}\p{N}]+)*/gu;
const JOINT = /[._-]/;
const SPACE = 32;

/** A text's distinct words, without case or accents. With no spaces, any two neighbours are a word. */
export function wordsOf(text: string): Set<string> {
  const words = new Set<string>();
  const plain = foldForSearch(text).normalize('NFD').replace(ACCENT, '').normalize('NFC');
  const spaced = plain.replace(PLACEHOLDERS, ' ').replace(UNSPACED, (run) => {
    let previous = '';
    for (const character of run) {
      words.add(character).add(previous + character);
      previous = character;
    }
    return ' ';
  });
  for (const compound of spaced.match(COMPOUND) ?? []) {
    words.add(compound);
    for (const part of compound.split(JOINT)) words.add(part);
  }
  return words;
}

/** Those of all a key's text, and those inside the names in its title and culprit. */
export function wordsOfKey(
  { searchText, title, culprit, causes }: KeyText,
  more = '',
): Set<string> {
  return wordsOf([searchText, causes, more, humpsOf(`${title} ${culprit ?? ''}`)].join('\n'));
}

export function termOf(word: string): number {
  return hashOf(word, -1, word.length + 1);
}

/**
 * The words, and after them every three characters in a row. Those let "timeout" match
 * "SocketTimeoutException", and a word match its other forms in any language.
 */
export function termsOf(words: Set<string>): Set<number> {
  const terms = new Set<number>();
  for (const word of words) terms.add(termOf(word));
  for (const word of words)
    for (let at = -1; at < word.length - 1; at++) terms.add(hashOf(word, at, at + 3));
  return terms;
}

/** FNV-1a of a stretch of a word, which has a space on either side. */
function hashOf(word: string, from: number, to: number): number {
  let hash = 0x811c9dc5;
  for (let at = from; at < to; at++) {
    const code = at < 0 || at >= word.length ? SPACE : word.charCodeAt(at);
    hash = Math.imul(hash ^ code, 0x01000193);
  }
  return ((hash >>> TERM_BITS) ^ hash) & (2 ** TERM_BITS - 1);
}

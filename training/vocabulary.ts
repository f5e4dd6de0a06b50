import { NORMALIZER, wordsOf } from './words.js';

export const PADDING = '[PAD]';
const UNKNOWN = '[UNK]';
const PHRASE_STARTS = ['not_', 'too_'];
const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');
/** Digits, then accented Latin, Greek and Cyrillic letters, and kana. */
const SCRIPTS = [
  [0x30, 0x39],
  [0xdf, 0x17f],
  [0x3ac, 0x3ce],
  [0x430, 0x45f],
  [0x3041, 0x30fc],
] as const;

function characters(): string[] {
  return SCRIPTS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, at) => String.fromCodePoint(first + at)),
  );
}

/** Whole words of the texts, and short pieces from which any other word can be spelled. */
export function buildVocabulary(texts: string[]): string[] {
  const words = [...new Set(texts.flatMap(wordsOf))];
  const phrases = words.filter((word) => /^[a-z]+_[a-z]+$/.test(word));
  const plain = words.flatMap((word) => word.split('_')).filter((word) => /^[a-z]+$/.test(word));
  const pairs = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
  const triples = plain.flatMap((word) =>
    Array.from({ length: word.length - 2 }, (_, at) => word.slice(at, at + 3)),
  );
  const pieces = [...new Set([...characters(), ...LETTERS, ...pairs, ...triples, ...plain])];
  const inner = pieces.map((piece) => `##${piece}`);
  return [PADDING, UNKNOWN, ...PHRASE_STARTS, ...phrases, ...pieces, ...inner];
}

/**
 * Names the learned units whose sum is a token's vector. A word is one unit wherever it stands, so
 * that ECONNREFUSED shares "refus", but a short piece inside a word is not the word that it spells.
 */
export function unitsOf(token: string): string[] {
  const [, start, word] = /^([a-z]+_)(.+)$/.exec(token) ?? [];
  if (start && word) return [start, word, token];
  return [token.replace(/^##(?=.{4})/, '')];
}

export function tokenizerFiles(vocabulary: string[]) {
  return {
    tokenizer: {
      version: '1.0',
      truncation: null,
      padding: null,
      added_tokens: [],
      normalizer: NORMALIZER,
      pre_tokenizer: { type: 'WhitespaceSplit' },
      post_processor: null,
      decoder: { type: 'WordPiece', prefix: '##', cleanup: false },
      model: {
        type: 'WordPiece',
        unk_token: UNKNOWN,
        continuing_subword_prefix: '##',
        max_input_chars_per_word: 100,
        vocab: Object.fromEntries(vocabulary.map((token, id) => [token, id])),
      },
    },
    config: { model_max_length: 128, pad_token: PADDING, unk_token: UNKNOWN },
  };
}

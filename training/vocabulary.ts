import { NORMALIZER, wordsOf } from './words.js';

export const PADDING = '[PAD]';
const UNKNOWN = '[UNK]';
const PHRASE_STARTS = ['not_', 'too_'];
const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');
const DIGITS = '0123456789'.split('');

/** The characters that byte-level tokenizers write for a run of bytes above 127. */
const bytes = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at).map((byte) =>
    String.fromCodePoint(byte <= 0xa0 ? byte + 0xa2 : byte === 0xad ? 0x143 : byte),
  );

const joined = (firsts: string[], seconds: string[]): string[] =>
  firsts.flatMap((first) => seconds.map((second) => first + second));

/** The first bytes of UTF-8's longer characters. A whole script shares a few of them. */
export const LEAD_BYTES = bytes(0xe0, 0xf4);
const LATER_BYTES = bytes(0x80, 0xbf);

/**
 * Other scripts get about one token to a character. As [UNK], any two Chinese messages would have
 * the same vector, and be merged.
 */
const FOREIGN_STARTS = [...LEAD_BYTES, ...joined(bytes(0xc2, 0xdf), LATER_BYTES)];
const FOREIGN_ENDS = [...LATER_BYTES, ...joined(LATER_BYTES, LATER_BYTES)];

/** Whole words of the texts, and short pieces from which any other word can be spelled. */
export function buildVocabulary(texts: string[]): string[] {
  const words = [...new Set(texts.flatMap(wordsOf))];
  const phrases = words.filter((word) => /^[a-z]+_[a-z]+$/.test(word));
  const plain = words.flatMap((word) => word.split('_')).filter((word) => /^[a-z]+$/.test(word));
  const pairs = joined(LETTERS, LETTERS);
  const triples = plain.flatMap((word) =>
    Array.from({ length: word.length - 2 }, (_, at) => word.slice(at, at + 3)),
  );
  const pieces = [
    ...new Set([...FOREIGN_STARTS, ...DIGITS, ...LETTERS, ...pairs, ...triples, ...plain]),
  ];
  const inner = [...pieces, ...FOREIGN_ENDS].map((piece) => `##${piece}`);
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
      pre_tokenizer: {
        type: 'Sequence',
        pretokenizers: [
          { type: 'WhitespaceSplit' },
          { type: 'ByteLevel', add_prefix_space: false, trim_offsets: false, use_regex: false },
        ],
      },
      post_processor: null,
      decoder: { type: 'WordPiece', prefix: '##', cleanup: false },
      model: {
        type: 'WordPiece',
        unk_token: UNKNOWN,
        continuing_subword_prefix: '##',
        max_input_chars_per_word: 1000,
        vocab: Object.fromEntries(vocabulary.map((token, id) => [token, id])),
      },
    },
    config: { model_max_length: 128, pad_token: PADDING, unk_token: UNKNOWN },
  };
}

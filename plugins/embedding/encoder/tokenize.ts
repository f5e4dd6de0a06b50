import { Tokenizer } from '@huggingface/tokenizers';
import type { ModelFolder } from './folder.js';

/** Spares the tokenizer a long text's tail, which would be cut off anyway. */
const MOST_CHARACTERS_PER_TOKEN = 32;
/** The Chinese characters of two UTF-16 units, which the library fails to set apart as BERT does. */
const WIDE_CHINESE =
  /[\u{20000}-\u{2A6DF}\u{2A700}-\u{2B81F}\u{2B920}-\u{2CEAF}\u{2F800}-\u{2FA1F}]/gu;

/** Gives a function from a text to its token ids, cut to the model's length. */
export function createTokenize(folder: ModelFolder): (text: string) => number[] {
  const { maxTokens, splitsChinese } = folder;
  const tokenizer = new Tokenizer(folder.tokenizer, folder.tokenizerConfig);
  const encode = (text: string, add_special_tokens = true): number[] =>
    tokenizer.encode(text, { add_special_tokens }).ids;
  // The library does not truncate, and a closing token such as [SEP] must survive the cut.
  const sample = encode('a');
  const closing = sample.slice(sample.lastIndexOf(encode('a', false).at(-1) ?? -1) + 1);
  return (text) => {
    const head = text.slice(0, maxTokens * MOST_CHARACTERS_PER_TOKEN);
    const ids = encode(splitsChinese ? head.replace(WIDE_CHINESE, ' $& ') : head);
    if (ids.length <= maxTokens) return ids;
    return [...ids.slice(0, maxTokens - closing.length), ...closing];
  };
}

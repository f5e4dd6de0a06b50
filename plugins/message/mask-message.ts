export interface MaskOptions {
  normalizeUrls: boolean;
  normalizeNumbers: boolean;
}

const WORD = /[a-z]{2,10}:\/\/[^\s"'<>]+|[\w@-]+(?:\.[\w@-]+)*/gi;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const BEFORE_A_CODE = /(?:status|code|errno|http)[ :=]{1,2}$/i;

/** Replaces the words that differ between two occurrences of one error with placeholders. */
export function maskMessage(message: string, options: MaskOptions): string {
  const text = message.trim().replace(/^Uncaught /, '');
  return text.replace(WORD, (word, offset: number) => {
    if (word.includes('://')) return options.normalizeUrls ? '<url>' : word;
    if (/.@./.test(word)) return '<email>';
    if (UUID.test(word)) return '<uuid>';
    if (!/\d/.test(word) || BEFORE_A_CODE.test(text.slice(Math.max(0, offset - 8), offset))) {
      return word;
    }
    if (/[^\d.-]/.test(word)) return '<id>';
    return options.normalizeNumbers ? '<number>' : word;
  });
}

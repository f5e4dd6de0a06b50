const BITS_A_LETTER = 5;
/** So many letters fit into a small integer. */
const MOST_LETTERS = 6;
const LEAST_LETTERS = 3;
const SKIPPED = -1;

/** For each ASCII character: its place in the alphabet, `SKIPPED`, or 0 where it ends a word. */
const CODES = Int8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[a-z]/i.test(character)) return code % 32;
  return /[\d_.[\]-]/.test(character) ? SKIPPED : 0;
});

const maskOf = (letters: number) => 2 ** (letters * BITS_A_LETTER) - 1;
const WINDOW = maskOf(MOST_LETTERS);
const ENDING = maskOf(LEAST_LETTERS);

/**
 * Gives a test for whether a text may have one of these words in it, in any case, and perhaps with
 * digits or separators inside. Words have three letters or more, and only their last six are compared.
 * It takes one look-up for each character, where a pattern would try every word.
 */
export function searchForWords(words: string[]): (text: string) => boolean {
  const packed = words.map((word) => ({
    mask: maskOf(Math.min(word.length, MOST_LETTERS)),
    letters: word
      .split('')
      .reduce((before, letter) => shifted(before, letter.charCodeAt(0) % 32), 0),
  }));
  const isEnding = new Uint8Array(ENDING + 1);
  for (const { letters } of packed) isEnding[letters & ENDING] = 1;

  function endsInWord(latest: number): boolean {
    return packed.some(({ mask, letters }) => (latest & mask) === letters);
  }

  return (text) => {
    let latest = 0;
    for (let at = 0; at < text.length; at += 1) {
      const character = text.charCodeAt(at);
      const code = character < CODES.length ? (CODES[character] ?? 0) : 0;
      if (code === SKIPPED) continue;
      latest = shifted(latest, code);
      if (isEnding[latest & ENDING] === 1 && endsInWord(latest)) return true;
    }
    return false;
  };
}

function shifted(letters: number, next: number): number {
  return ((letters << BITS_A_LETTER) | next) & WINDOW;
}

/** A text as words and separators, in which those that vary are placeholders. */
export type Outline = string[];

export const NAME = '${name}';
const HIDDEN = '${}';
const VALUE = '${value}';
const ID = '${id}';

/** Longer texts end in a dump of some kind, which a hidden placeholder cuts off. */
const MOST_PIECES = 80;
const LONGEST_TEXT = 400;
/** A pattern with less of its own, such as "Error: ${name}", fits unrelated bugs. */
const FEWEST_WORDS = 2;
const FEWEST_LETTERS = 10;

const PIECE = /\$\{[^}]*\}?|[\p{L}\p{N}_]+(?:[-.@][\p{L}\p{N}_]+)*|[^]/gu;
const WORD = /^[\p{L}\p{N}_]/u;
/** ECONNRESET, ORA-00942, TS2345, utf8 and v2 each name one thing, digits or not. */
const CODE = /^(?:[A-Z][A-Z_]{2,}|[A-Z]{1,5}[-_]?\d{3,5}|[a-zA-Z]+\d{1,2}|0x[\da-fA-F]{8})$/;
const CODE_LABEL =
  /\b(?:status|code|errno|error|http|signal|sqlstate|returned|responded with)\W{0,3}$/i;
const STATUS = /^[1-5]\d\d$/;

export const isPlaceholder = (piece: string) => piece.startsWith('${');

/** Whether two errors that differ in this piece alone may still be one bug. */
export const mayVary = (piece: string) =>
  WORD.test(piece) && !CODE.test(piece) && !/^\d+$/.test(piece);

function isVolatile(piece: string, before: string): boolean {
  if (!/\d/.test(piece) || CODE.test(piece)) return false;
  if (before.endsWith('/')) return true;
  return !CODE_LABEL.test(before) && !(before === '' && STATUS.test(piece));
}

export function outlineMessage(message: string): Outline {
  const [line = ''] = message
    .slice(0, LONGEST_TEXT)
    .toWellFormed()
    .split(/[\r\n]/, 1);
  const all = [...line.matchAll(PIECE)];
  // The last piece of a text that was cut may be half a word.
  const pieces = all.slice(
    0,
    Math.min(MOST_PIECES, all.length - Number(line.length === LONGEST_TEXT)),
  );
  const outline = pieces.map(({ 0: piece, index }) => {
    if (isPlaceholder(piece)) return NAME;
    return isVolatile(piece, line.slice(Math.max(0, index - 20), index)) ? VALUE : piece;
  });
  return pieces.length < all.length || line !== message ? [...outline, HIDDEN] : outline;
}

/** A pattern for a page matches it with any query or fragment. The host stays as it is. */
export function outlineUrl(url: string): Outline {
  const [path = ''] = url.slice(0, LONGEST_TEXT).split(/[?#\s]|\$\{/, 1);
  const [origin = ''] = /^[a-z][\w+.-]*:\/\/[^/]*/i.exec(path) ?? [];
  const segments = path.slice(origin.length).split(/(\/)/).filter(Boolean);
  const outline = [
    origin,
    ...segments.map((part) => (/\d/.test(part) && !/^[a-z]+\d$/i.test(part) ? ID : part)),
  ];
  return /^[?#]?$/.test(url.charAt(path.length)) ? outline : [...outline, HIDDEN];
}

export function isSpecific(outline: Outline): boolean {
  const words = outline.filter((piece) => WORD.test(piece));
  return words.length >= FEWEST_WORDS && words.join('').length >= FEWEST_LETTERS;
}

export function patternOf(outline: Outline): string {
  return outline
    .filter((piece, place) => !isPlaceholder(piece) || !isPlaceholder(outline[place - 1] ?? ''))
    .join('');
}

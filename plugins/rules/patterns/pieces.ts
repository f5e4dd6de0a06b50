/**
 * What lies between `pieces`, if the text is those pieces in order with anything between them.
 * The earliest place for a piece leaves the most room for the rest, so nothing is tried twice.
 */
export function gapsBetween(pieces: string[], text: string): string[] | undefined {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (pieces.length === 1) return text === first ? [] : undefined;
  if (!text.startsWith(first) || !text.endsWith(last)) return undefined;
  const gaps: string[] = [];
  let at = first.length;
  for (let index = 1; index < pieces.length; index++) {
    const piece = pieces[index] ?? '';
    const start = index === pieces.length - 1 ? text.length - last.length : text.indexOf(piece, at);
    if (start < at) return undefined;
    gaps.push(text.slice(at, start));
    at = start + piece.length;
  }
  return gaps;
}

export function longestOf(texts: string[]): string {
  return texts.reduce((longest, text) => (text.length > longest.length ? text : longest), '');
}

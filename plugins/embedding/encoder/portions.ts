/**
 * Splits texts into portions of at most `mostBytes`, or of one text. Each is a list of places in
 * `texts`. Texts of like length go together, so that little of a run is padding.
 */
export function portionsOf(texts: string[], mostBytes: number): number[][] {
  // The closing and opening tokens cost about as much as this.
  const sizes = texts.map((text, place) => ({ place, bytes: Buffer.byteLength(text) + 8 }));
  const portions: number[][] = [];
  for (const { place, bytes } of sizes.sort((a, b) => a.bytes - b.bytes)) {
    const last = portions.at(-1);
    if (last && (last.length + 1) * bytes <= mostBytes) last.push(place);
    else portions.push([place]);
  }
  return portions;
}

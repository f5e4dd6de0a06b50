import type { Piece, Splitter } from './splitter.js';

export function splitLines(): Splitter {
  let unfinished = '';
  let line = 0;
  const numbered = (text: string): Piece => ({ text, line: (line += 1) });
  return {
    write(text) {
      const lines = text.split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      return lines.map(numbered);
    },
    end: () => (unfinished ? [numbered(unfinished)] : []),
  };
}

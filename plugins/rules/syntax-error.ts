export class RuleSyntaxError extends Error {
  override readonly name = 'RuleSyntaxError';
  readonly line: number;
  readonly column: number;
  readonly expected: string;

  constructor(line: number, column: number, expected: string) {
    super(`line ${line}, column ${column}: expected ${expected}`);
    this.line = line;
    this.column = column;
    this.expected = expected;
  }
}

/** Throws for a place in the text being read. Only whoever made it knows where that text lies in its file. */
export type Fail = (offset: number, expected: string) => never;

export function failIn(text: string): Fail {
  return (offset, expected) => {
    const before = text.slice(0, offset);
    const column = before.length - before.lastIndexOf('\n');
    throw new RuleSyntaxError(before.split('\n').length, column, expected);
  };
}

export function oneOf(choices: readonly string[], found: string): string {
  return `one of ${choices.join(', ')}, not ${JSON.stringify(found.slice(0, 60))}`;
}

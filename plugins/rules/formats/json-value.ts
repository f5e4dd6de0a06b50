import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { oneOf, type Fail } from '../syntax-error.js';

const EXPECTED: Record<string, string> = {
  PropertyNameExpected: 'a property name in double quotes',
  ColonExpected: '":"',
  CommaExpected: '","',
  CloseBraceExpected: '"}"',
  CloseBracketExpected: '"]"',
  EndOfFileExpected: 'the end of the text',
  UnexpectedEndOfString: 'a closing quote',
  InvalidEscapeCharacter: 'a JSON escape; write a backslash as \\\\',
  InvalidSymbol: 'a JSON value, or a name in double quotes',
};

/** A JSON value that knows where it was written, so that what is wrong with it has a line and column. */
export class JsonValue {
  readonly #node: Node;
  readonly #fail: Fail;

  /** Comments and trailing commas are allowed. */
  static parse(text: string, fail: Fail): JsonValue {
    const errors: ParseError[] = [];
    let root: Node | undefined;
    try {
      root = parseTree(text, errors, { allowTrailingComma: true });
    } catch {
      // The parser recurses, and fails in no other way.
      fail(0, 'JSON that is less deeply nested');
    }
    const [first] = errors;
    if (root && !first) return new JsonValue(root, fail);
    const expected = first && EXPECTED[printParseErrorCode(first.error)];
    return fail(first?.offset ?? 0, expected ?? 'a JSON value');
  }

  constructor(node: Node, fail: Fail) {
    this.#node = node;
    this.#fail = fail;
  }

  get isList(): boolean {
    return this.#node.type === 'array';
  }

  fail(expected: string): never {
    return this.#fail(this.#node.offset, expected);
  }

  items(): JsonValue[] {
    if (!this.isList) this.fail('a list');
    return (this.#node.children ?? []).map((child) => new JsonValue(child, this.#fail));
  }

  /** Refuses any other property, as a misspelt one would otherwise do nothing. */
  allowOnly(names: string[]): void {
    const seen = new Set<string>();
    for (const [key] of this.#properties()) {
      const name = key.choice(names);
      if (seen.has(name)) key.fail(`"${name}" only once`);
      seen.add(name);
    }
  }

  /** A null counts as left out. */
  optional(name: string): JsonValue | undefined {
    const value = this.#properties().find(([key]) => key.#node.value === name)?.[1];
    return value && value.#node.type !== 'null' ? value : undefined;
  }

  required(name: string): JsonValue {
    return this.optional(name) ?? this.fail(`this object to have "${name}"`);
  }

  text(): string {
    const value: unknown = this.#node.value;
    return typeof value === 'string' ? value : this.fail('a string');
  }

  filledText(): string {
    return this.text().trim() ? this.text() : this.fail('a string that is not empty');
  }

  /** A status code is often written as a number, though the tag holds text. */
  scalarText(): string {
    const value: unknown = this.#node.value;
    return typeof value === 'number' || typeof value === 'boolean' ? String(value) : this.text();
  }

  number(): number {
    const value: unknown = this.#node.value;
    return typeof value === 'number' && Number.isFinite(value) ? value : this.fail('a number');
  }

  boolean(): boolean {
    const value: unknown = this.#node.value;
    return typeof value === 'boolean' ? value : this.fail('true or false');
  }

  choice<Choice extends string>(choices: readonly Choice[]): Choice {
    const text = this.text();
    return choices.find((choice) => choice === text) ?? this.fail(oneOf(choices, text));
  }

  toJSON(): unknown {
    if (this.isList) return this.items();
    if (this.#node.type !== 'object') return this.#node.value;
    return Object.fromEntries(this.#properties().map(([key, value]) => [key.text(), value]));
  }

  #properties(): [JsonValue, JsonValue][] {
    if (this.#node.type !== 'object') this.fail('an object');
    return (this.#node.children ?? []).flatMap(({ children: [key, value] = [] }) =>
      key && value ? [[new JsonValue(key, this.#fail), new JsonValue(value, this.#fail)]] : [],
    );
  }
}

import type { Fail } from '../syntax-error.js';

/** Reads one line of a Sentry rule from left to right. */
export class LineScanner {
  at = 0;
  readonly #line: string;
  readonly #fail: Fail;

  constructor(line: string, fail: Fail) {
    this.#line = line;
    this.#fail = fail;
  }

  /** A comment after the rule ends it too. */
  get isAtEnd(): boolean {
    return this.sees(/$|#/y);
  }

  /** Skips white space, and says whether the sticky `pattern` comes next. */
  sees(pattern: RegExp): boolean {
    this.take(/\s*/y);
    pattern.lastIndex = this.at;
    return pattern.test(this.#line);
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const taken = pattern.exec(this.#line)?.[0];
    this.at += taken?.length ?? 0;
    return taken;
  }

  /** As `take`, after any white space. */
  next(pattern: RegExp): string | undefined {
    return this.sees(pattern) ? this.take(pattern) : undefined;
  }

  /** Other escapes than those of quotes and backslashes are left for the glob. */
  quoted(): string | undefined {
    if (!this.take(/"/y)) return undefined;
    const text = this.take(/(?:\\.|[^"\\])*/sy) ?? '';
    if (!this.take(/"/y)) this.fail('a closing quote');
    return text.replace(/\\(["\\])/g, '$1');
  }

  fail(expected: string, at = this.at): never {
    return this.#fail(at, expected);
  }
}

import { SETTABLE_URL_PARTS } from './bridge.js';

/** Runs inside QuickJS. Node parses; these classes hold what it gave. */
export const URL_SCRIPT = `(host) => {
  'use strict';
  const text = (value) => \`\${value}\`.toWellFormed();
  const encode = (value) =>
    encodeURIComponent(value)
      .replace(/[!'()~]/g, (sign) => '%' + sign.charCodeAt(0).toString(16).toUpperCase())
      .replaceAll('%20', '+');
  let follow, refill;

  class URLSearchParams {
    #pairs = [];
    #onChange;

    static {
      follow = (params, onChange) => { params.#onChange = onChange; };
      refill = (params, search) => { params.#pairs = host('parseQuery', search); };
    }

    constructor(init = '') {
      if (Object(init) !== init) refill(this, text(init));
      else if (!init[Symbol.iterator])
        this.#pairs = [...new Map(Object.entries(init).map((pair) => pair.map(text)))];
      else
        for (const pair of init) {
          const texts = Object(pair) === pair ? [...pair].map(text) : [];
          if (texts.length !== 2)
            throw new TypeError('Each query pair must be an iterable [name, value] tuple');
          this.#pairs.push(texts);
        }
    }

    #matcher(name, value) {
      const [wanted, only] = [text(name), value === undefined ? value : text(value)];
      return (pair) => pair[0] === wanted && (only === undefined || pair[1] === only);
    }

    get size() { return this.#pairs.length; }
    get(name) { return this.#pairs.find(this.#matcher(name))?.[1] ?? null; }
    getAll(name) { return this.#pairs.filter(this.#matcher(name)).map((pair) => pair[1]); }
    has(name, value) { return this.#pairs.some(this.#matcher(name, value)); }

    append(name, value) {
      this.#pairs.push([text(name), text(value)]);
      this.#onChange?.();
    }

    delete(name, value) {
      const matches = this.#matcher(name, value);
      this.#pairs = this.#pairs.filter((pair) => !matches(pair));
      this.#onChange?.();
    }

    set(name, value) {
      const matches = this.#matcher(name);
      const first = this.#pairs.find(matches);
      if (!first) return this.append(name, value);
      first[1] = text(value);
      this.#pairs = this.#pairs.filter((pair) => pair === first || !matches(pair));
      this.#onChange?.();
    }

    sort() {
      this.#pairs.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0));
      this.#onChange?.();
    }

    // By position, so that a change during a loop is seen.
    *entries() { for (let at = 0; at < this.#pairs.length; at += 1) yield [...this.#pairs[at]]; }
    *keys() { for (const [name] of this.entries()) yield name; }
    *values() { for (const [, value] of this.entries()) yield value; }
    [Symbol.iterator]() { return this.entries(); }
    forEach(visit, self) { for (const [name, value] of this) visit.call(self, value, name, this); }
    toString() { return this.#pairs.map((pair) => pair.map(encode).join('=')).join('&'); }
    get [Symbol.toStringTag]() { return 'URLSearchParams'; }
  }

  class URL {
    #parts;
    #params;

    static {
      for (const part of ${JSON.stringify(SETTABLE_URL_PARTS)})
        Object.defineProperty(this.prototype, part, {
          enumerable: true,
          configurable: true,
          get() { return this.#parts[part]; },
          set(value) {
            this.#change(part, text(value));
            if (this.#params && (part === 'href' || part === 'search'))
              refill(this.#params, this.search);
          },
        });
    }

    static parse(input, base) {
      try {
        return new URL(input, base);
      } catch (thrown) {
        if (thrown?.code === 'ERR_INVALID_URL') return null;
        throw thrown;
      }
    }

    static canParse(input, base) { return URL.parse(input, base) !== null; }

    constructor(input, base) {
      this.#parts = host('parseUrl', text(input), ...(base === undefined ? [] : [text(base)]));
    }

    #change(part, value) { this.#parts = host('changeUrl', this.#parts.href, part, value); }

    get searchParams() {
      if (!this.#params) {
        this.#params = new URLSearchParams(this.search);
        follow(this.#params, () => this.#change('search', this.#params.toString()));
      }
      return this.#params;
    }

    get origin() { return this.#parts.origin; }
    toString() { return this.#parts.href; }
    toJSON() { return this.#parts.href; }
    get [Symbol.toStringTag]() { return 'URL'; }
  }

  return { URL, URLSearchParams };
}`;

import { messageOf } from '../../../../lib/refusal.js';

/** Node cannot be interrupted in these functions, so what they are given is bounded. */
const MOST_CHARACTERS = 131_072;
/** The work on an international host name grows with the square of its length. */
const MOST_URL_CHARACTERS = 16_384;

export const SETTABLE_URL_PARTS = [
  'href',
  'protocol',
  'username',
  'password',
  'host',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const;

function demandLength(texts: (string | undefined)[], most: number): void {
  if (texts.reduce((sum, text = '') => sum + text.length, 0) > most)
    throw new RangeError(`In a registered plugin, this takes at most ${most} characters or bytes.`);
}

function partsOf(url: URL): Record<string, string> {
  return Object.fromEntries(
    [...SETTABLE_URL_PARTS, 'origin' as const].map((part) => [part, url[part]]),
  );
}

/** Each is pure, and keeps nothing: all state is in the plugin's own memory. */
const FUNCTIONS: Record<string, (...texts: string[]) => unknown> = {
  parseUrl(input: string, base?: string) {
    demandLength([input, base], MOST_URL_CHARACTERS);
    return partsOf(new URL(input, base));
  },
  changeUrl(href, name, value) {
    demandLength([href, value], MOST_URL_CHARACTERS);
    const url = new URL(href);
    const part = SETTABLE_URL_PARTS.find((known) => known === name);
    if (part) url[part] = value;
    return partsOf(url);
  },
  parseQuery: (query) => [...new URLSearchParams(query)],
  encodingOf: (label) => new TextDecoder(label).encoding,
  decode: (encoding, flags, bytes) =>
    new TextDecoder(encoding, {
      fatal: flags.includes('fatal'),
      ignoreBOM: flags.includes('ignoreBOM'),
    }).decode(Buffer.from(bytes, 'latin1'), { stream: flags.includes('stream') }),
  atob: (text) => atob(text),
  btoa: (text) => btoa(text),
};

/** Runs one of Node's functions for a sandbox. The request, a name and its arguments, is JSON. */
export function callHost(request: string): string {
  try {
    // JSON takes up to six characters for one.
    if (request.length > 7 * MOST_CHARACTERS) demandLength([request], MOST_CHARACTERS);
    const given: unknown = JSON.parse(request);
    if (!isTexts(given)) throw new TypeError('The arguments must be strings.');
    const [name = '', ...texts] = given;
    demandLength(texts, MOST_CHARACTERS);
    if (!Object.hasOwn(FUNCTIONS, name)) throw new TypeError('There is no such function.');
    return JSON.stringify({ value: FUNCTIONS[name]?.(...texts) });
  } catch (thrown) {
    const { name, code }: { name?: string; code?: unknown } = thrown instanceof Error ? thrown : {};
    return JSON.stringify({ thrown: { name, code, message: messageOf(thrown) } });
  }
}

function isTexts(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

import { isSecret, isSecretName, SECRET_STEMS } from './secret-names.js';
import { searchForWords } from './word-search.js';

export const SCRUBBED = '[scrubbed]';

/** In a query string these are credentials too: an API key, a session, an OAuth code. */
const SECRET_PARAMETERS = new Set(['key', 'session', 'code']);
/** No one-time code is this short. The sentence around the URL may go on after it. */
const ERROR_NUMBER = /^\d{1,3}[.,;:!)\]]{0,3}$/;

// `webpack://@acme/ui` has no user, and `host:8080/@acme` has a port and no password.
const URL_USER =
  /:\/\/(?:[^\s/?#@:[]{1,200}|[^\s/?#@:[]{0,200}:(?!\d{1,5}[/?#])[^\s"'<>]{0,200}?)@(?![^\s/@]{0,200}@)/g;
// The value is only looked ahead at, because it may be a URL with parameters of its own.
const URL_PARAMETER = /(?:[?&#]|%3F|%26)([\w.[\]-]{1,100})(?:=|%3D)/gi;
const PARAMETER_VALUE = /(?:(?!%26)[^\s&#"'<>])*/iy;
const HEADER_LINE = /\b((?:Cookie|Authorization): ?)(?!["'\\])[^\n"']+/gi;
const BEARER = /\b([Bb]earer) +(?=[a-z]{0,50}[\dA-Z._-])[\w.~+/=-]{16,}/g;
const NAME = /(?<![\w-])([\w-]{3,60})(\\?["']?) ?(=>|=(?!=)|:(?!:)) ?/g;
const VALUE = /(\\?["']).{0,500}?\1|[^\s&;,"'{}()[\]]+/y;
// Apart, since a search for one character is many times faster than a pattern that includes it.
const SIGNS_OF_A_VALUE = ['=', '"', "'"];
const SIGN_OF_A_PAIR = /[=: %]/;
const SIGN_OF_A_HEADER = /ookie:|earer |ization:/i;
/** Most text has nothing that could name a secret, and one search for that saves five. */
const mayHaveSecretWord = searchForWords([...SECRET_STEMS, ...SECRET_PARAMETERS, 'bearer']);

/** Removes credentials from every URL in a text, and leaves the rest as it is. */
export function scrubUrls(text: string): string {
  const withoutUsers = text.includes('@') ? text.replace(URL_USER, `://${SCRUBBED}@`) : text;
  if (!text.includes('=') && !text.includes('%')) return withoutUsers;
  return replaceValues(withoutUsers, URL_PARAMETER, PARAMETER_VALUE, ([, name = ''], [value]) => {
    if (!SECRET_PARAMETERS.has(name.toLowerCase()) && !isSecretName(name)) return undefined;
    if (name.toLowerCase() === 'code' && ERROR_NUMBER.test(value)) return undefined;
    // In a trace the line and column follow the URL directly.
    return SCRUBBED + (/(?::\d{1,9}){1,2}\)?$/.exec(value.slice(-21))?.[0] ?? '');
  });
}

/** Scrubs a message or a trace, in which `Invalid password: too short` is prose and stays. */
export function scrubProse(text: string): string {
  const mayNameASecret =
    SIGNS_OF_A_VALUE.some((sign) => text.includes(sign)) || SIGN_OF_A_HEADER.test(text);
  return mayNameASecret ? scrubNamedValues(text, false) : scrubUrls(text);
}

/** Scrubs a tag or metadata value, which may be a whole header line, form or printed object. */
export function scrubValue(text: string): string {
  return SIGN_OF_A_PAIR.test(text) ? scrubNamedValues(text, true) : text;
}

function scrubNamedValues(text: string, isData: boolean): string {
  if (!mayHaveSecretWord(text) && !text.includes('@')) return text;
  const plain = scrubUrls(text)
    .replace(HEADER_LINE, `$1${SCRUBBED}`)
    .replace(BEARER, `$1 ${SCRUBBED}`);
  return replaceValues(
    plain,
    NAME,
    VALUE,
    ({ 1: name = '', 2: nameQuote, 3: sign, index }, [value, quote = '']) => {
      if (!isSecret(name, /^(?:true|false|null|none)$/i.test(value) ? null : value))
        return undefined;
      if (sign === ':' && !nameQuote) {
        // As in "Unexpected token: }".
        const isInSentence = /[a-z] $/i.test(plain.slice(Math.max(0, index - 2), index));
        if (isData ? isInSentence && /^token$/i.test(name) : isInSentence || !quote)
          return undefined;
      }
      return `${quote}${SCRUBBED}${quote}`;
    },
  );
}

/** Finds each name, and replaces the value after it where `replacement` gives one. */
function replaceValues(
  text: string,
  names: RegExp,
  values: RegExp,
  replacement: (name: RegExpExecArray, value: RegExpExecArray) => string | undefined,
): string {
  let result = '';
  let copied = 0;
  // `matchAll` would copy the pattern for each text.
  names.lastIndex = 0;
  for (let name; (name = names.exec(text));) {
    const start = name.index + name[0].length;
    if (name.index < copied || !maybeSecret(name[1] ?? '')) continue;
    values.lastIndex = start;
    const value = values.exec(text);
    const scrubbed = value?.[0] ? replacement(name, value) : undefined;
    if (!value || scrubbed === undefined) continue;
    result += text.slice(copied, start) + scrubbed;
    copied = start + value[0].length;
  }
  return result + text.slice(copied);
}

function maybeSecret(name: string): boolean {
  return SECRET_PARAMETERS.has(name.toLowerCase()) || isSecretName(name);
}

export const SCRUBBED = '[scrubbed]';

/** These mark a secret anywhere in a name, once case and separators are gone. */
const SECRET_FRAGMENT =
  /password|passwd|passphrase|secret|token(?!s$|iz|count|type|usage|limit)|cookie|authorization|credential|apikey|accesskey|privatekey|sessionid|sessid|creditcard|cardnumber/;

/** These are also parts of ordinary words (`author`, `passenger`), so they must end the name. */
const SECRET_LAST_WORD = /(?:^|[^a-z])(?:auth|pass|pwd|jwt|otp|csrf|xsrf|cvv|sid|sig|signature)$/;

/** In a query string these are credentials too: an API key, a session, an OAuth code. */
const SECRET_PARAMETERS = new Set(['key', 'session', 'code']);

const URL_USER = /(:\/\/)[^\s/?#@:]{0,200}(?::[^\s/?#]{0,500})?@/g;
const URL_PARAMETER = /([?&#;])([\w.%[\]-]{1,100})=([^\s&#;"'<>]+)/g;
const AUTHORIZATION = /\b(Bearer|Basic) +(?=[a-z]{0,50}[\dA-Z._-])[\w.~+/=-]{16,}/g;
const NAMED_VALUE = /(?<![\w-])([\w-]{3,60})("?\s?[=:]\s?)("[^"]{0,500}"|[^\s&;,"'{[]+)/g;

export function isSecretName(name: string): boolean {
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase();
  return SECRET_LAST_WORD.test(words) || SECRET_FRAGMENT.test(words.replace(/[^a-z]/g, ''));
}

/** Removes credentials from every URL in a text, and leaves the rest as it is. */
export function scrubUrls(text: string): string {
  const withoutUsers = text.includes('://') ? text.replace(URL_USER, `$1${SCRUBBED}@`) : text;
  if (!withoutUsers.includes('=')) return withoutUsers;
  return withoutUsers.replace(
    URL_PARAMETER,
    (whole, separator: string, name: string, value: string) => {
      if (!SECRET_PARAMETERS.has(name.toLowerCase()) && !isSecretName(name)) return whole;
      // In a trace the line and column follow the URL directly.
      const position = /(?::\d{1,9}){2}\)?$/.exec(value.slice(-21))?.[0] ?? '';
      return `${separator}${name}=${SCRUBBED}${position}`;
    },
  );
}

/** Scrubs a tag or metadata value, which may be a whole header line, form or JSON body. */
export function scrubValue(text: string): string {
  if (!/[=: ]/.test(text)) return text;
  return scrubUrls(text)
    .replace(/^((?:set-)?cookie: ?).+/gim, `$1${SCRUBBED}`)
    .replace(AUTHORIZATION, `$1 ${SCRUBBED}`)
    .replace(NAMED_VALUE, (whole, name: string, separator: string, value: string) => {
      if (!isSecretName(name)) return whole;
      return `${name}${separator}${value.startsWith('"') ? `"${SCRUBBED}"` : SCRUBBED}`;
    });
}

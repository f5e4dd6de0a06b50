/** These mark a secret anywhere in a name, once case and separators are gone. */
const SECRET_FRAGMENT =
  /password|passwd|passphrase|secret(?!ar|ion)|cookie|authorization|credential|apikey|accesskey|privatekey|sessionid|sessid|creditcard|cardnumber|token(?:s|value|string|hash|key)?$/;

/** These are also parts of ordinary words (`author`, `passenger`), so they must end the name. */
const SECRET_LAST_WORD = /(?:^|[^a-z])(?:auth|pass|pwd|jwt|otp|csrf|xsrf|cvv|sid|sig|signature)$/;

/** Every name that those two find has one of these in it, perhaps with digits or separators inside. */
export const SECRET_STEMS =
  'pass secret cookie auth credential key sess card token pwd jwt otp csrf xsrf cvv sid sig'.split(
    ' ',
  );

/** The same few names come with every error. */
const verdicts = new Map<string, boolean>();
const MOST_VERDICTS = 5000;
const LONGEST_REMEMBERED = 64;

export function isSecretName(name: string): boolean {
  const known = verdicts.get(name);
  if (known !== undefined) return known;
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase();
  const verdict =
    SECRET_LAST_WORD.test(words) || SECRET_FRAGMENT.test(words.replace(/[^a-z]/g, ''));
  if (verdicts.size === MOST_VERDICTS) verdicts.clear();
  // The copy lets go of the text that the name may be a slice of.
  if (name.length <= LONGEST_REMEMBERED) verdicts.set(structuredClone(name), verdict);
  return verdict;
}

/** `hasPassword: false` and `maxTokens: 500` give nothing away. */
export function isSecret(name: string, value: unknown): boolean {
  if (value === null || typeof value === 'boolean') return false;
  return isSecretName(name) && !(/tokens$/i.test(name) && Number.isFinite(Number(value)));
}

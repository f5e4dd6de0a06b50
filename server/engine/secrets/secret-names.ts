import { searchForWords } from './word-search.js';

/** These mark a secret anywhere in a name, once case and separators are gone. */
const SECRET_FRAGMENT =
  /password|passwd|passphrase|secret(?!ar|ion)|cookie|authorization|credential|apikey|accesskey|accountkey|privatekey|signingkey|encryptionkey|masterkey|licensekey|subscriptionkey|clientkey|sessionid|sessionkey|sessid|creditcard|cardnumber|token(?:s|value|string|hash|key)?$/;

/** These are also parts of ordinary words (`author`, `passenger`), so they must end the name. */
const SECRET_LAST_WORD =
  /(?:^|[^a-z])(?:auth|pass|pwd|jwt|otp|csrf|xsrf|cvv|cvc|sid|sig|signature)$/;

/** In the environment, a key is a credential, unless it is one of a database or a cache. */
const ENVIRONMENT_KEY =
  /^[A-Z][A-Z\d_]*(?<!PRIMARY|FOREIGN|UNIQUE|PARTITION|SORT|CACHE|ROUTING|IDEMPOTENCY|PUBLIC|DUP|DUPLICATE|INVALID|MISSING)_KEY$/;
/** These name something about a secret. */
const ABOUT_A_SECRET = /(?:^|[^a-z])(?:error|exception|name|length|provider|type)$/;

/** Every name that those two find has one of these in it, perhaps with digits or separators inside. */
const STEMS =
  'pass secret cookie auth credential key sess card token pwd jwt otp csrf xsrf cvv cvc sid sig';

/** In a query string these are credentials too: an API key, a session, an OAuth code. */
const SECRET_PARAMETERS = new Set(['key', 'session', 'code']);
/** No one-time code is this short, or a constant's name. The sentence around the URL may go on after it. */
const ERROR_NUMBER = /^(?:\d{1,3}|[A-Z]+(?:_[A-Z]+)+)[.,;:!)\]]{0,3}$/;

const MOST_VERDICTS = 1000;
const LONGEST_REMEMBERED = 64;

/** Most text has nothing that could name a secret, and one search for that saves many. */
const hasStem = searchForWords([...STEMS.split(' '), ...SECRET_PARAMETERS, 'bearer']);

function wordsOf(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase();
}

/** The names whose values are secret: the usual ones, and perhaps a project's own. */
export class SecretNames {
  /** A project's own count as whole words, anywhere in a name and with any separators. */
  readonly #own: RegExp | undefined;
  /** The same few names come with every error. */
  readonly #verdicts = new Map<string, boolean>();

  constructor(own: readonly string[] = []) {
    const spellings = own
      .map((name) =>
        name
          .toLowerCase()
          .match(/[\p{L}\d]/gu)
          ?.join('[^\\p{L}\\d]?'),
      )
      .filter(Boolean);
    if (spellings.length > 0)
      this.#own = new RegExp(`(?<!\\p{L})(?:${spellings.join('|')})(?!\\p{L})`, 'u');
  }

  /** False only where no name in the text is secret. */
  mayBeIn(text: string): boolean {
    return hasStem(text) || (this.#own?.test(wordsOf(text)) ?? false);
  }

  has(name: string): boolean {
    const known = this.#verdicts.get(name);
    if (known !== undefined) return known;
    const words = wordsOf(name);
    const verdict =
      SECRET_LAST_WORD.test(words.replace(/\]+$/, '')) ||
      ENVIRONMENT_KEY.test(name) ||
      (SECRET_FRAGMENT.test(words.replace(/[^a-z]/g, '')) && !ABOUT_A_SECRET.test(words)) ||
      (this.#own?.test(words) ?? false);
    if (this.#verdicts.size === MOST_VERDICTS) this.#verdicts.clear();
    // The copy lets go of the text that the name may be a slice of.
    if (name.length <= LONGEST_REMEMBERED) this.#verdicts.set(structuredClone(name), verdict);
    return verdict;
  }

  /** `hasPassword: false` and `maxTokens: 500` give nothing away. */
  hides(name: string, value: unknown): boolean {
    if (value === null || typeof value === 'boolean') return false;
    const isCount = () => typeof value !== 'object' && Number.isFinite(Number(value));
    return this.has(name) && !(/tokens$/i.test(name) && isCount());
  }

  hidesInQuery(name: string, value: unknown): boolean {
    const lowered = name.toLowerCase();
    if (!SECRET_PARAMETERS.has(lowered)) return this.has(name);
    const isScalar = typeof value === 'string' || typeof value === 'number';
    return !(lowered === 'code' && isScalar && ERROR_NUMBER.test(String(value)));
  }
}

export const USUAL_NAMES = new SecretNames();

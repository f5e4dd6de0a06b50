// Secrets that give themselves away, whatever they are called.
import { SCRUBBED } from './mark.js';

const LINE_BREAK = String.raw`(?:\s|\\+[rn])`;
const SHAPES = [
  // A block that was cut short ends where its lines of base64 do.
  String.raw`-----BEGIN [A-Z\d ]{1,40}-----(?:${LINE_BREAK}{0,40}(?:[A-Za-z\d+/=]{16,}|(?:Proc-Type|DEK-Info|Version|Comment): [^\n\\]{1,100}))+(?:(?:${LINE_BREAK}|[A-Za-z\d+/=]){0,60}-----END [A-Z\d ]{1,40}-----)?`,
  // A JSON web token, signed or encrypted.
  String.raw`eyJ[\w-]{8,500}(?:\.[\w-]*){1,3}\.[\w-]+`,
  String.raw`[sr]k_(?:live|test)_\w{10,}`,
  String.raw`sk-(?=[\w-]{0,40}[A-Z])(?=[\w-]{0,40}\d)[\w-]{20,}`,
  String.raw`(?:gh[pousr]|github_pat|hf|npm|whsec|shp(?:at|ca|pa|ss)|sntry[su]|glsa|glc|dop_v1|sheaf)_(?=[\w-]{0,40}[A-Z\d])[\w+/=-]{28,}`,
  String.raw`(?:glpat|xox[abeprs]|xapp|GOCSPX)-[\w-]{16,}`,
  String.raw`(?:AKIA|ASIA)[A-Z\d]{16}\b`,
  String.raw`(?:AIza|ya29\.|pypi-Ag|SG\.[\w-]{16,40}\.)[\w-]{30,}`,
  // The addresses of Telegram's bots and of Slack's webhooks.
  String.raw`(?:bot)?\d{8,12}:AA[\w-]{20,}`,
  String.raw`T[A-Z\d]{7,12}/B[A-Z\d]{7,12}/[A-Za-z\d]{20,}`,
];
/** In groups or whole, and not as a part of an id or a decimal. */
const CARD = String.raw`[2-6]\d{3}(?<![\d][.-]\d{4})(?:\d{10,12}|(?:[ -]\d{4}){3}|[ -]\d{6}[ -]\d{4,5})(?![\w-]|\.\d)`;
const ANY_SHAPE = new RegExp(
  String.raw`(?<=^|[^A-Za-z\d]|\\[nrt]|%[\dA-F]{2})(?:${SHAPES.join('|')}|(${CARD}))`,
  'g',
);
/** Most text has none of these, and this is far quicker to search for. */
const SIGN =
  /-----|eyJ|k[_-]|_[\w+/=-]{28}|-[\w-]{16}|A[KS]IA|:AA|AIza|ya29|SG\.|\/B[A-Z\d]{7}|\d{4}[ -]?\d{4}[ -]?\d\d[ -]?\d\d/;
/** Visa, Mastercard, JCB, Discover and UnionPay; American Express; Diners Club. */
const ISSUED = /^(?:(?:4\d|5[1-5]|2[2-7]|35|6[0245])\d{14}|3[47]\d{13}|3[068]\d{12})$/;
const SHORTEST = 14;

export function scrubShapes(text: string): string {
  if (text.length < SHORTEST || !SIGN.test(text)) return text;
  return text.replace(ANY_SHAPE, (found, card?: string) =>
    card && !isCardNumber(card.replace(/\D/g, '')) ? found : SCRUBBED,
  );
}

/** Its last digit checks the others, by Luhn's rule. */
export function isCardNumber(digits: string): boolean {
  if (!ISSUED.test(digits)) return false;
  let sum = 0;
  for (let at = 0; at < digits.length; at += 1) {
    const weighted = Number(digits.at(-1 - at)) * (1 + (at % 2));
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return sum % 10 === 0;
}

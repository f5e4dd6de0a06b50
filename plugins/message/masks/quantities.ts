import { anyOf, joined, type Mask } from './mask.js';

const MONTH =
  /(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:t|tember)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)/;
const WEEKDAY = /(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)(?:[a-z]{0,3}day)?,? )?/;
const ZONE =
  /(?: ?[AP]M\b)?(?:Z| (?:UTC|GMT|[A-Z]{1,2}[SD]T|[CEW]ET)\b)?(?: ?[+-]\d\d:?\d\d\b)?(?: UTC| \([A-Za-z ]{3,40} Time\))?/;
const TIME = joined(/\d\d?:\d\d(?::\d\d(?:[.,:]\d{1,9})?)?(?!\d|:\w)/, ZONE);
const DAY = anyOf(
  /\d{4}[-/.]\d\d?[-/.]\d\d?(?!\d|\.\d)/,
  /\d\d?[-/.]\d\d?[-/.]\d{4}(?!\d|\.\d)/,
  joined(WEEKDAY, MONTH, /\.? \d\d?(?:st|nd|rd|th)?(?![\d:])(?:,? \d{4})?/),
  joined(WEEKDAY, /\d\d?[ /-]/, MONTH, /[ /-]\d{2,4}/),
  // A month in any language, between a day and a year: "5 janvier 2024", "5 de enero de 2024".
  /\d\d?\.? (?:de )?(?!(?:and|for|from|since|until)\b)[A-Za-z\u00c0-\u052f]{3,12}\.? (?:de )?20\d\d/,
);

export const DATES: Mask = {
  pattern: joined(
    /\b/,
    anyOf(joined(DAY, '(?:(?:[T_:]|,? (?:at )?)', TIME, '(?: \\d{4}\\b)?)?'), TIME),
    /(?!\w)/,
  ),
  replace: () => '<date>',
};

const AMOUNT = /\d{1,20}(?:[.,]\d{1,20}){0,4}/;

/** A unit goes with its amount, since "900 ms" becomes "1.2 s" and "1 second" "2 seconds". */
function quantity(units: RegExp, placeholder: string): Mask {
  return {
    pattern: joined(/(?:<|\b)/, AMOUNT, units, /(?![\w=-])/),
    replace: (found, { options }) => (options.normalizeNumbers ? placeholder : found),
  };
}

export const DURATIONS = quantity(
  /(?:(?:[hm]\d{1,2}(?:\.\d{1,9})?){0,2}[smhd]| ?(?:[nuµμm]?s|m?secs?|mins?|hrs?|millis|(?:nano|micro|milli)?seconds?|minutes?|hours?|days?))/,
  '<duration>',
);

export const SIZES = quantity(/ ?(?:[kKMGTP]i?B|[kmg]b|B|[bB]ytes?)/, '<size>');

/** "1,250" is one number, as "950" is. */
export const GROUPED_NUMBERS: Mask = {
  pattern: /\b\d{1,3}(?:,\d{3}){1,6}(?:\.\d{1,9})?(?!\w|,\d)/,
  replace: (found, { options }) => (options.normalizeNumbers ? '<number>' : found),
};

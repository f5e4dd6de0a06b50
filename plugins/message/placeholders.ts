const PLACEHOLDER =
  '<(?:number|id|uuid|host|url|path|email|date|duration|size|version|value|json)>';
const SCALAR = '\\$?<(?:number|id|uuid|value)>';
const COMMA = '[,;、，] ?';
const ITEM = `(?:${SCALAR}|\\?|NULL|null|None)`;

const LISTS = [
  `(${SCALAR}|\\?(?=,))(?:(?:${COMMA}| )${ITEM}(?![\\w=]))+`,
  `(${PLACEHOLDER})(?:(?:${COMMA}| )\\1)+`,
  // An amount is restated in a larger unit only once it is large.
  '(<size>|<duration>) \\(\\1\\)',
  `([([]${ITEM}[)\\]])(?:,? ?[([]${ITEM}[)\\]])+`,
].map((source) => new RegExp(source, 'g'));
const HAS_LIST = /[>?][)\]]?[,;、， ([]{1,3}[$<?Nn]/;
const PORT = /(?:\[<host>\]|<host>):<number>/g;
export const PLACEHOLDERS = new RegExp(PLACEHOLDER, 'g');

/** A list of three ids and a list of thirty are the same complaint. */
export function collapseLists(template: string, keepsParameters = false): string {
  const text = template.includes(':<') ? template.replace(PORT, '<host>') : template;
  if (!HAS_LIST.test(text)) return text;
  const one = (list: string, first: string) => (keepsParameters && first === '?' ? list : first);
  return LISTS.reduce((rest, list) => rest.replace(list, one), text);
}

/** One spelling for all placeholders: an id may look like a number, and a host like an id. */
export function withPlainPlaceholders(template: string): string {
  return template.replace(PLACEHOLDERS, '<*>');
}

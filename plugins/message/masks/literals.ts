import { cueBefore, cueOf } from './context.js';
import { anyOf, type Mask, type Site } from './mask.js';
import { maskName } from './words.js';

const NAME = /^[\p{L}_$@:.#-][\p{L}\d_$@:.#\\/<>[\]`?!=()*+,-]*$/u;
/** snake_case, camelCase, Scoped::Name and CONSTANT_CASE come from code, not from a keyboard. */
const CODE_STYLE =
  /[a-z]_[a-z]|[a-z]{2}[A-Z][a-z]|\w::\w|[A-Z]_[A-Z]|\w\(\)|^[a-z]{2,}\.[a-z]{2,}\.\w|^E[A-Z]{4,}$/;
const FAILURE =
  /\b(?:error|exception|fail(?:ed|ure|s)?|not|no|cannot|can't|unable|invalid|denied|refused|timed? ?out|unexpected|unknown|missing|expired|exceeded|unavailable|must|already|closed|reset)\b|^(?:GET|POST|PUT|PATCH|DELETE|HEAD) |^(?:SELECT|INSERT|UPDATE) /i;
const AFTER_A_NAME =
  /^ (?:object\b|is (?:required|not (?:defined|allowed|callable|a function))|must\b|cannot be\b|should\b|and ['"`]|of type\b|has no\b)/;
/** Parsers quote the text that they could not read. */
const BEFORE_INPUT =
  /(?:for (?:type|enum) [\w ]{2,30}:|with base \d+:|to (?:float|int):|(?:at or )?near|time data|parsing|parse|convert|invalid \w+:|(?<!Error|error|name|key|type|code|status)\s?(?:=|LIKE)) ?$/;
const IN_A_LIST = /['"`”»](?:\.|, | and | or | to )$/;
const TYPE_NAME =
  /^(?:str|int|float|bool|list|dict|tuple|bytes|string|number|boolean|object|null|undefined|nil|None)$/;

function isQuotedName(content: string, { before, after }: Site): boolean {
  if (!NAME.test(content) || /@.+\./.test(content)) return false;
  const cue = cueBefore(before);
  if (
    cue === 'name' &&
    !/\b(?:api|cache|idempotency|access|secret|license|object|storage)[ _]?key\W+$/i.test(before)
  )
    return true;
  if (cue === 'value' || (/[/\\]|\d{3}|\.[a-z]{2,4}$/.test(content) && !/^\w+$/.test(content)))
    return false;
  if (before === '' || cue === 'explanation' || CODE_STYLE.test(content) || TYPE_NAME.test(content))
    return true;
  if (AFTER_A_NAME.test(after) || cueOf(/^ (\w+)/.exec(after)?.[1] ?? '') === 'name') return true;
  // The names in `columns 'a', 'b'` and `"schema"."table"` share one cue.
  return IN_A_LIST.test(before) && cueBefore(before.slice(0, before.search(/['"`“«]/))) === 'name';
}

function maskQuotedText(content: string, site: Site): string {
  const { before, options } = site;
  if (!options.normalizeUrls && content.includes('://')) return site.maskNested(content);
  const cue = cueBefore(before);
  if (/^-?[\d.]+$|^\d[\dA-Z]{4}$/.test(content)) {
    return !options.normalizeNumbers ||
      (content.length < 6 && /(?:code|status|errno|sqlstate)\W+$/i.test(before))
      ? content
      : '<value>';
  }
  const isInput = cue !== 'name' && cue !== 'explanation' ? BEFORE_INPUT.test(before) : false;
  if (isInput) return '<value>';
  if (isQuotedName(content, site)) {
    // A module that is named by its path keeps the part that no deployment changes.
    return maskName(
      /^(?:\/|[A-Z]:\\)/.test(content) ? content.replace(/^.*[\\/]/, '<path>/') : content,
    );
  }
  const isNested =
    content.includes(' ') &&
    cue !== 'value' &&
    (cue !== undefined || FAILURE.test(content) || (before === '' && site.after === ''));
  return isNested ? site.maskNested(content) : '<value>';
}

/** Quoted text is a name that diagnoses, a nested message, or a value that a user supplied. */
export const QUOTED: Mask = {
  pattern: anyOf(
    /(?<![\w\\])"(?:[^"\\]|\\.){0,1000}"(?!\w)/,
    // An apostrophe between letters, as in O'Brien, closes nothing.
    /(?<![\w\\\u00c0-\u024f])[bu]?'(?:[^'\\]|\\.|(?<=\w)'(?=\w)|''){0,1000}'(?!\w)/,
    /(?<!\w)`[^`']{0,300}[`']/,
    /[“„][^“”„]{0,300}[”“]/,
    /‘[^‘’]{0,300}’/,
    /«[^«»]{0,300}»/,
    /»[^«» ]{1,300}«/,
    /「[^「」]{0,300}」/,
    /『[^『』]{0,300}』/,
  ),
  replace(found, site) {
    const quoted = found.replace(/^[bu]/, '');
    const close = quoted.slice(-1);
    // Ruby opened its quotes with a backtick until 3.4.
    const open = close === "'" ? close : quoted.charAt(0);
    const masked = maskQuotedText(quoted.slice(1, -1).trim(), site);
    // Python's repr picks its quotes by what is in the string.
    return masked === '<value>' ? masked : open + masked + close;
  },
};

/** `tenant=acme` holds a value; `reason=timeout` and `table=orders` diagnose. */
export const ASSIGNED: Mask = {
  pattern:
    /(?<=\w=|\w = |\w= )(?![bu]')[A-Za-z\u00c0-\u1fff][^\s,;&()[\]{}<>"'=]{0,200}(?![^\s,;&)\]}>"'])/,
  replace(found, site) {
    const cue = cueBefore(site.before);
    if (
      cue === 'name' ||
      cue === 'explanation' ||
      /^[A-Z]+_[A-Z_]+$|(?:Error|Exception):?$/.test(found)
    )
      return site.maskNested(found);
    if (!site.options.normalizeUrls && found.includes('://')) return found;
    return `<value>${/[.:]$/.exec(found)?.[0] ?? ''}`;
  },
};

/** PostgreSQL's details: `Key (email)=(ann@example.com) already exists`. */
export const ROW_VALUES: Mask = {
  pattern: /(?<=\)=|row contains |key value is |\bVALUES ?)\((?:[^()]|\([^()]{0,200}\)){0,2000}\)/,
  replace: () => '(<value>)',
};

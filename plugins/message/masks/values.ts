import { cueBefore } from './context.js';
import { anyOf, joined, type Mask } from './mask.js';

const VALUE_WORD = /[^\s,;&()[\]{}<>"'=]{1,200}/;
const DIAGNOSIS = /^[A-Z]+_[A-Z_]+$|Error|Exception/;

/** `tenant=acme` holds a value; `reason=timeout` and `table=orders` diagnose. */
export const ASSIGNED: Mask = {
  pattern: joined(
    /(?<=\w'?=|\w = |\w= )(?![bu]')(?=[A-Za-z\u00c0-\u1fff])/,
    VALUE_WORD,
    // Java's and Kotlin's `toString` leave a field with spaces unquoted.
    anyOf(joined('(?: ', VALUE_WORD, '){1,4}', /(?=, \w+=|[)}])/), /(?![^\s,;&)\]}>"'])/),
  ),
  replace(found, site) {
    const cue = cueBefore(site.before);
    const isKeptUrl = !site.options.normalizeUrls && found.includes('://');
    if (cue === 'name' || cue === 'explanation' || isKeptUrl || DIAGNOSIS.test(found)) {
      return site.maskNested(found, site.before.replace(/=/g, ':'));
    }
    return `<value>${/[.:]$/.exec(found)?.[0] ?? ''}`;
  },
};

/** A row in SQL or in a database's details: `Key (email)=(ann@example.com) already exists`. */
export const ROWS: Mask = {
  pattern:
    /(?<=\)=|row contains |key value is |\bVALUES ?|\) values ?)\((?:[^()]|\([^()]{0,200}\)){0,2000}\)/,
  replace: () => '(<value>)',
};

/** A collection as Java prints it, with no quotes: `[apple, pear]`. */
export const WORD_LISTS: Mask = {
  pattern: /\[[A-Za-z][\w-]{0,40}(?:, [\w-]{1,40}){1,200}\]/,
  replace: (list, site) =>
    cueBefore(site.before) === 'name' ? `[${site.maskNested(list.slice(1, -1))}]` : '[<value>]',
};

/** Keys and signatures, which the other masks would cut at each plus and slash. */
export const BASE64: Mask = {
  pattern: /(?<![\w+/])(?=[A-Za-z+/]{0,40}\d)[A-Za-z\d+/]{22,2000}={1,2}(?![^\s,.;:)\]}])/,
  replace: () => '<id>',
};

/** Some ids look like card numbers, and must not part from the others for that. */
export const SCRUBBED: Mask = { pattern: /\[scrubbed\]/, replace: () => '<value>' };

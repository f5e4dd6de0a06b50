type Rewrite = [pattern: string, replacement: string];

/** The patterns go into tokenizer.json, so they keep to what JavaScript and Oniguruma share. */
const BEFORE_LOWERCASE: Rewrite[] = [
  // A placeholder stands where one wording names a value and another does not.
  ['<[a-z]+>', ' '],
  // NoSuchKey and SSLError are made of words.
  ['(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})', ' '],
];

const AFTER_LOWERCASE: Rewrite[] = [
  ["\\b(?:cannot|can['’]t)", 'can not'],
  ["n['’]t\\b", ' not'],
  ["['’]s\\b", ''],
  ['[^\\p{L}\\p{M}\\p{N}]+', ' '],
  ['\\btimed? out\\b', 'timeout'],
  // Inflections come off by rule, so that words that training never saw lose them too.
  ['(?<=[a-z]{2})ie[sd]\\b', 'y'],
  ['(?<=[a-z]{2}[a-rtv-z])s\\b', ''],
  ['(?<=[a-z]{2}[a-df-z])(?:ed|ing)\\b', ''],
  ['(?<=[a-z]{3})e\\b', ''],
  ['(?<=b)b\\b|(?<=g)g\\b|(?<=n)n\\b|(?<=p)p\\b|(?<=t)t\\b|(?<=[a-z]{2}el)l\\b', ''],
];

/** Pooling forgets order, so "not found" and "too long" need tokens of their own. */
const PHRASES: Rewrite[] = [
  ['\\b(?:not (?:be |been |yet |a )?|no longer )', 'not_'],
  ['\\btoo ', 'too_'],
  ['\\bout of\\b', 'outof'],
];

const replaceStep = ([Regex, content]: Rewrite) => ({
  type: 'Replace',
  pattern: { Regex },
  content,
});

export const NORMALIZER = {
  type: 'Sequence',
  normalizers: [
    ...BEFORE_LOWERCASE.map(replaceStep),
    { type: 'Lowercase' },
    ...[...AFTER_LOWERCASE, ...PHRASES].map(replaceStep),
  ],
};

const rewrite = (text: string, rewrites: Rewrite[]): string =>
  rewrites.reduce((rest, [from, to]) => rest.replace(new RegExp(from, 'gu'), to), text);

export const stemsOf = (text: string): string[] =>
  rewrite(rewrite(text, BEFORE_LOWERCASE).toLowerCase(), AFTER_LOWERCASE).match(/\S+/g) ?? [];

/** The words that the tokenizer goes on to split: stems, with phrases joined. */
export const wordsOf = (text: string): string[] =>
  rewrite(stemsOf(text).join(' '), PHRASES).match(/\S+/g) ?? [];

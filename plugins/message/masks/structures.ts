import { anyOf, joined, type Mask } from './mask.js';

const QUOTED_KEY = /\\?["'][^"'\\]{1,60}\\?["'] ?(?::|=>)/;
const DIAGNOSIS =
  /["'](?:error|error_?code|error_?type|code|status|status_?code|type|reason|message)\\?["'] ?(?::|=>) ?(?:\\?"([^"\\]{1,200})|'([^']{1,200})|(-?\d{1,6})\b)/gi;
const MOST_DIAGNOSES = 3;
const DEEPEST = 6;

/** The inside of braces. It may stay open, since senders cut long bodies short. */
function braces(depth: number): string {
  const nested = depth > 1 ? `|\\{${braces(depth - 1)}` : '';
  return `(?:[^{}]+${nested})*\\}?`;
}

/** A JSON body, a Python dict or a Ruby hash. Only what it says of the failure is kept. */
export const BODIES: Mask = {
  pattern: joined('\\{(?= ?', anyOf(QUOTED_KEY, /:\w{1,60} ?=>/), ')', braces(DEEPEST)),
  replace(body, site) {
    const diagnoses = [...body.matchAll(DIAGNOSIS)]
      .slice(0, MOST_DIAGNOSES)
      .map(([, double, single, code]) => {
        const text = double ?? single ?? '';
        return code ?? (/^\d{1,6}$/.test(text) ? text : site.maskNested(text));
      });
    return diagnoses.length > 0 ? `{${diagnoses.join(', ')}}` : '<json>';
  },
};

/** An object as Ruby and Django print it: its class stays, its fields go. */
export const REPRS: Mask = {
  pattern:
    /#<[A-Z][\w:]{0,200}(?:[ =](?:[^<>]|=>|<[^<>]{0,200}>){0,2000}?)?(?<!=)>|<[A-Z][a-z]\w{1,60}(?<!Error|Exception): (?!0x)[^<>]{1,200}>/,
  replace: (found) => `${/^#?<\w+(?:::\w+)*/.exec(found)?.[0]}>`,
};

/** Java's default `toString`, whose hash may happen to have no digit. */
export const IDENTITY_HASHES: Mask = {
  pattern: /(?<=[\w;])@[\da-f]{5,8}\b/,
  replace: () => '@<id>',
};

import type { Exception } from 'sheaf/plugin';
import { JAVASCRIPT } from './javascript.js';
import { SERVERS } from './servers.js';
import { withoutTranslation } from './system-errors.js';

const WORDINGS = [...JAVASCRIPT, ...SERVERS];
/** One test that most messages fail, so that they skip the tables. */
const ANY_VARIANT = new RegExp(
  `^(?:${WORDINGS.filter(({ variants }) => variants[0]?.source !== '^.+$')
    .flatMap(({ variants }) => variants.map(({ source }) => source.slice(1)))
    .join('|')})`,
  'i',
);
/** Python and Ruby guess at what was meant, in some versions and from what happens to be loaded. */
const SUGGESTION = /\.? Did you (?:mean[:?] |forget to import ).*$/;

/** One wording for a message that a runtime wrote, whatever its engine, version or language. */
export function canonicalMessage(message: string, { type = '', causes }: Exception): string {
  const text = message.replace(SUGGESTION, '');
  if (type.endsWith('Exception') || ANY_VARIANT.test(text)) {
    for (const { types, needsCauses, variants, canonical } of WORDINGS) {
      if (types?.test(type) === false || (needsCauses && causes.length === 0)) continue;
      const variant = variants.find((pattern) => pattern.test(text));
      if (!variant) continue;
      return typeof canonical === 'string'
        ? text.replace(variant, canonical)
        : text.replace(variant, canonical);
    }
  }
  return withoutTranslation(text);
}

/** One type for a failure that engines throw under several. */
export function canonicalType(type: string, template: string): string {
  return (
    WORDINGS.find(
      (wording) => wording.type && wording.canonical === template && wording.types?.test(type),
    )?.type ?? type
  );
}

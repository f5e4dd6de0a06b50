import type { ErrorInput } from '../../../engine/event/error-input.js';
import { ownValue } from '../../../engine/event/json.js';
import { fieldsIn, parseItem, type Fields } from '../../../ingest/protocols/loose.js';
import { translateSentry } from '../../../ingest/protocols/sentry/translate.js';
import { BCD_FIELDS } from './bcd-fields.js';

/** As Crashpad, its query, Electron, Socorro's clients and BCD's examples name them. The first wins. */
const NAMES = {
  app: ['_productName', 'prod', 'product', 'ProductName', 'application'],
  release: ['release', '_version', 'ver', 'version', 'Version', 'application.version'],
  environment: ['environment'],
  userId: ['guid'],
};
const NOT_TAGS = new Set([...Object.values(NAMES).flat(), ...Object.values(BCD_FIELDS)]);
const SENTRY_FIELD = /^sentry(?:$|\[|___)/;
const DEEPEST_FIELD = 6;

/** What a dump's annotations and the fields of its form say of the crash. */
export function readFields(fields: Record<string, string>): ErrorInput & { tags: Fields } {
  const first = (names: string[]) => names.map((name) => ownValue(fields, name)).find(Boolean);
  const all = Object.entries(fields);
  const stated = translateSentry(sentryEvent(all.filter(([name]) => SENTRY_FIELD.test(name))));
  const tags = all.filter(([name]) => !NOT_TAGS.has(name) && !SENTRY_FIELD.test(name));
  const statedTags = Object.entries(fieldsIn(stated.tags)).filter(([, tag]) => tag !== undefined);
  return {
    ...stated,
    app: stated.app ?? first(NAMES.app),
    release: stated.release ?? first(NAMES.release),
    environment: stated.environment ?? first(NAMES.environment),
    userId: stated.userId ?? first(NAMES.userId),
    tags: Object.fromEntries([...tags, ...statedTags]),
  };
}

/** Sentry takes an event as JSON in `sentry` or `sentry___NAME`, or as `sentry[tags][name]`. */
function sentryEvent(fields: [string, string][]): Fields {
  let event: Fields = {};
  for (const [name, value] of fields) {
    const path = name.match(/(?<=\[)[^[\]]+(?=\])/g)?.slice(0, DEEPEST_FIELD);
    event = path ? withValue(event, path, value) : { ...event, ...parseItem(value) };
  }
  return event;
}

function withValue(holder: Fields, [name = '', ...rest]: string[], value: string): Fields {
  const inner = rest.length > 0 ? withValue(fieldsIn(holder[name]), rest, value) : value;
  return { ...holder, [name]: inner };
}

// The event that Sentry's native SDKs send with a dump, which says what the dump cannot.
import { decodeMulti } from '@msgpack/msgpack';
import { cleanMetadata } from '../../../engine/event/clean-context.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { readTimestamp } from '../../../engine/event/timestamp.js';
import { Trimmer } from '../../../engine/event/trimmer.js';
import { fieldsIn, listIn, type Fields } from '../../../ingest/protocols/loose.js';
import { valuesIn } from '../../../ingest/protocols/sentry/values.js';

const EVENT_PART = '__sentry-event';
/** The SDK fills one while it empties the other. */
const BREADCRUMB_PARTS = ['__sentry-breadcrumb1', '__sentry-breadcrumb2'];
const MOST_ITEMS = 10_000;

export function isEventPart(name: string): boolean {
  return name === EVENT_PART || BREADCRUMB_PARTS.includes(name);
}

/** Crashpad uploads the event as files in MessagePack. */
export function readEventParts(parts: Map<string, Buffer[]>): Fields | undefined {
  if (parts.size === 0) return undefined;
  const read = (name: string) => unpackAll(Buffer.concat(parts.get(name) ?? []));
  const [event = {}] = read(EVENT_PART);
  const timeOf = ({ timestamp }: Fields) => readTimestamp(timestamp)?.getTime() ?? 0;
  const breadcrumbs = BREADCRUMB_PARTS.flatMap(read).sort((a, b) => timeOf(a) - timeOf(b));
  return breadcrumbs.length > 0 ? { ...event, breadcrumbs } : event;
}

/** The crash may have come halfway through writing one. */
function unpackAll(bytes: Buffer): Fields[] {
  const values: Fields[] = [];
  try {
    for (const value of decodeMulti(bytes, { maxArrayLength: MOST_ITEMS }))
      if (values.push(fieldsIn(value)) === MOST_ITEMS) break;
  } catch {
    // Those before it still hold.
  }
  return values;
}

/** As a field of the dump's form. It is stored for as long as the dump, so it is scrubbed and bounded. */
export function eventField(event: Fields): [name: string, value: string] {
  // The dump has the stacks and the binaries.
  const {
    breadcrumbs,
    contexts,
    extra,
    exception: _e,
    threads: _t,
    debug_meta: _d,
    modules: _m,
    ...labels
  } = event;
  const clean = (part: Fields) => cleanMetadata(part, new Trimmer());
  // What does not fit is cut from the end, and the latest matter most.
  const { latest } = clean({ latest: valuesIn(breadcrumbs).slice(-SIZES.breadcrumbs).reverse() });
  const kept = {
    ...clean(labels),
    ...clean({ contexts, extra }),
    breadcrumbs: listIn(latest).reverse(),
  };
  return ['sentry___event', JSON.stringify(kept)];
}

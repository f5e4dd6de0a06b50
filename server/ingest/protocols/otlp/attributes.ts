import { SIZES } from '../../../engine/event/sizes.js';
import { fieldsIn, listIn, textIn, type Fields } from '../loose.js';

/** SDKs stop at 128 by default. Those of a resource are copied to each of its errors. */
const MOST_ATTRIBUTES = 256;

/** OTLP's list of `{ key, value }` as a plain object. */
export function attributesIn(list: unknown, depth = 0): Fields {
  return Object.fromEntries(
    listIn(list)
      .slice(0, MOST_ATTRIBUTES)
      .map(fieldsIn)
      .map(({ key, value }) => [textIn(key) ?? '', valueIn(value, depth)]),
  );
}

export function valueIn(wrapped: unknown, depth = 0): unknown {
  const { stringValue, boolValue, intValue, doubleValue, arrayValue, kvlistValue } =
    fieldsIn(wrapped);
  if (depth > SIZES.metadataDepth) return undefined;
  if (arrayValue)
    return listIn(fieldsIn(arrayValue).values).map((item) => valueIn(item, depth + 1));
  if (kvlistValue) return attributesIn(fieldsIn(kvlistValue).values, depth + 1);
  // A 64-bit integer travels as text, and stays so where a number would round it.
  if (typeof intValue === 'string' && Number.isSafeInteger(Number(intValue)))
    return Number(intValue);
  return stringValue ?? boolValue ?? intValue ?? doubleValue;
}

/** Each of a span's errors gets a copy. */
export function labelIn(value: unknown): string | undefined {
  return textIn(value)?.slice(0, SIZES.name + 1);
}

export function hasException(attributes: Fields): boolean {
  return ['type', 'message', 'stacktrace'].some((name) => attributes[`exception.${name}`]);
}

/** A client's span has its whole URL, and a server's only the parts. Older SDKs have other names. */
export function urlIn(attributes: Fields): string | undefined {
  const text = (name: string) => textIn(attributes[name]);
  const whole = text('url.full') ?? text('http.url');
  const [path, query] = [text('url.path'), text('url.query')];
  const target = path ? path + (query ? `?${query}` : '') : text('http.target');
  if (whole || !target) return whole;
  const [scheme, address] = [text('url.scheme') ?? text('http.scheme'), text('server.address')];
  const port = text('server.port') ?? '';
  const isUsualPort = ['', 'http80', 'https443'].includes(port && scheme + port);
  const host = address ? address + (isUsualPort ? '' : `:${port}`) : text('http.host');
  return scheme && host ? `${scheme}://${host}${target}` : target;
}

import type { ErrorEvent } from './error-event.js';
import { isRecord, ownValue } from './json.js';
import { browserOf, systemOf } from './user-agent.js';

type Reader = (error: ErrorEvent) => string | undefined;
type Context = Record<string, unknown>;

const text = (value: unknown) =>
  ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : undefined;

function userAgentOf({ metadata: { request } }: ErrorEvent): string {
  const headers = isRecord(request) && isRecord(request.headers) ? request.headers : {};
  const [, value] = Object.entries(headers).find(([name]) => /^user-agent$/i.test(name)) ?? [];
  return text(value) ?? '';
}

/** Browsers' SDKs send no `browser` or `os`, and Sentry fills those in from the User-Agent header. */
function contextOf(error: ErrorEvent, name: string): Context {
  const sent = ownValue(error.metadata, name);
  if (isRecord(sent)) return sent;
  if (name === 'browser') return { ...browserOf(userAgentOf(error)) };
  const system = error.platform === 'javascript' ? 'os' : 'client_os';
  return name === system ? { ...systemOf(userAgentOf(error)) } : {};
}

const field =
  (context: string, name: string): Reader =>
  (error) =>
    text(contextOf(error, context)[name]);

/** `os.name` is `Windows`, and `os` is `Windows 10`. */
function productTags(context: string): [string, Reader][] {
  const whole: Reader = (error) => {
    const { name, version } = contextOf(error, context);
    return text(name) && [text(name), text(version)].filter(Boolean).join(' ');
  };
  return [
    [context, whole],
    [`${context}.name`, field(context, 'name')],
  ];
}

const DERIVED = new Map<string, Reader>([
  ...(['environment', 'release', 'transaction', 'url', 'level', 'logger'] as const).map(
    (name): [string, Reader] => [name, (error) => error[name]],
  ),
  ...['os', 'client_os', 'browser', 'runtime'].flatMap(productTags),
  ['os.build', field('os', 'build')],
  ['os.rooted', field('os', 'rooted')],
  ['device', field('device', 'model')],
  ['device.family', field('device', 'family')],
  ['app.device', field('app', 'device_app_hash')],
  ['gpu.name', field('gpu', 'name')],
  ['gpu.vendor', field('gpu', 'vendor_name')],
  ['user', ({ userId }) => userId && `id:${userId}`],
  ['sentry:release', ({ release }) => release],
  ['sentry:dist', ({ tags }) => tags.dist],
]);

/** A tag that the error has, or else one that Sentry would list for it. */
export function readTag(error: ErrorEvent, name: string): string | undefined {
  return ownValue(error.tags, name) ?? DERIVED.get(name)?.(error);
}

/** What was logged together with an exception. */
export function logMessageOf({ metadata: { logMessage } }: ErrorEvent): string | undefined {
  return typeof logMessage === 'string' ? logMessage : undefined;
}

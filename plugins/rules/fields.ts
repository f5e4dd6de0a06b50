import { logMessageOf, readTag, type ErrorEvent, type Exception, type Json } from 'sheaf/plugin';
import { categoryOf } from './categories.js';
import type { Field, RuledFrame } from './model.js';
import {
  functionSpellings,
  messageSpellings,
  moduleSpellings,
  packageSpellings,
  pathSpellings,
  present,
  stackText,
  typeSpellings,
  urlSpellings,
} from './spellings.js';

/** Sentry's families, by the platforms in them and by their files. */
const FAMILIES: [family: string, platform: RegExp, file: RegExp][] = [
  [
    'javascript',
    /^(?:javascript|js|node|nodejs|typescript|browser|deno|bun|electron|react|hermes)\b/i,
    /\.(?:[cm]?[jt]sx?|vue|svelte)(?:\?|$)/,
  ],
  [
    'native',
    /^(?:native|c|cpp|c\+\+|rust|cocoa|objc|swift|apple|minidump)(?:-|$)/i,
    /\.(?:c|cc|cpp|h|mm?|rs|swift|dylib|so[.\d]*)$/,
  ],
];

/** SDKs send these as booleans, and Sentry shows them as words. */
const YES_OR_NO_TAGS = new Set(['handled', 'os.rooted']);
const YES_OR_NO = new Map<string | undefined, string>([
  ['true', 'yes'],
  ['false', 'no'],
]);

function ofError(name: string, read: (error: ErrorEvent) => string[]): Field {
  return { name, scope: 'error', read };
}

function ofException(name: string, read: (exception: Exception) => string[]): Field {
  return { name, scope: 'exception', read: (_, exception) => read(exception) };
}

function ofFrame(name: string, read: (frame: RuledFrame) => string[]): Field {
  return { name, scope: 'frame', read: (_, __, frame) => read(frame) };
}

const ORIGIN = ofFrame('origin', (frame) => {
  const { module, package: binary, file, function: name } = frame;
  return [module, binary, name?.includes('::') ? name : undefined, file].filter(
    (text) => text !== undefined,
  );
});

export const FIELDS = {
  type: ofError('type', ({ type }) => typeSpellings(type)),
  message: ofError('message', ({ message }) => present(message)),
  heading: ofError('heading', messageSpellings),
  messages: ofError('messages', (error) =>
    [...chainOf(error).map(({ message }) => message), logMessageOf(error)].filter(
      (text) => text !== undefined,
    ),
  ),
  stack: ofError('stack', (error) => present(stackText(error))),
  url: ofError('url', ({ url }) => urlSpellings(url)),
  level: ofError('level', ({ level }) => [level]),
  logger: ofError('logger', ({ logger }) => present(logger)),
  release: ofError('release', ({ release }) => pathSpellings(release)),
  family: ofError('family', (error) => [familyOf(error), 'all']),
  sdk: ofError('sdk', (error) => present(sdkOf(error))),
  anyType: ofException('anyType', ({ type }) => typeSpellings(type)),
  anyMessage: ofException('anyMessage', ({ message }) => present(message)),
  function: ofFrame('function', (frame) => functionSpellings(frame.function)),
  module: { ...ofFrame('module', moduleSpellings), derivedFrom: ORIGIN },
  package: { ...ofFrame('package', packageSpellings), derivedFrom: ORIGIN },
  path: ofFrame('path', ({ file }) => pathSpellings(file)),
  app: ofFrame('app', ({ inApp }) => [inApp ? 'yes' : 'no']),
  category: ofFrame('category', (frame) => present(categoryOf(frame))),
};

export function tagField(name: string): Field {
  return ofError(`tags.${name}`, (error) => {
    const value = readTag(error, name);
    const word = YES_OR_NO_TAGS.has(name) ? YES_OR_NO.get(value) : undefined;
    return [...present(value), ...present(word)];
  });
}

/** The exception and all that are nested in it. */
export function chainOf(exception: Exception): Exception[] {
  return exception.causes.length === 0
    ? [exception]
    : [exception, ...exception.causes.flatMap(chainOf)];
}

function familyOf({ platform, frames: [frame] }: ErrorEvent): string {
  const file = frame?.file ?? frame?.package ?? '';
  const family = FAMILIES.find(([, platforms, files]) =>
    platform ? platforms.test(platform) : files.test(file),
  );
  return family?.[0] ?? 'other';
}

function sdkOf({ tags, metadata }: ErrorEvent): string | undefined {
  const { sdk } = metadata;
  const nested = sdk && typeof sdk === 'object' && 'name' in sdk ? sdk.name : undefined;
  const name: Json | undefined = tags.sdk ?? nested ?? metadata['sdk.name'];
  return typeof name === 'string' ? name : undefined;
}

import type { Frame } from '../engine/event/error-event.js';
import { ownValue } from '../engine/event/json.js';
import type { Build, Needs } from './artifact-kind.js';

export const NATIVE_KIND = 'native';

const GUID_LENGTH = 32;

export function symbolsName(debugId: string): string {
  return `debug-id:${debugId.replaceAll('-', '').toUpperCase()}`;
}

/** For a frame that an SDK sent as a place in a binary. */
export function symbolsNameOf({ debugIds = {} }: Build, frame: Frame): string | undefined {
  const debugId = frame.moduleOffset !== undefined && ownValue(debugIds, frame.package ?? '');
  // Breakpad's ids end in an age, which Sentry's leave out where it is 0.
  return debugId
    ? symbolsName(debugId.replaceAll('-', '').padEnd(GUID_LENGTH + 1, '0'))
    : undefined;
}

/** Those of a dump are found by walking it. */
export const nativeNeeds: Needs = {
  name: NATIVE_KIND,
  needsOf(build, stacks) {
    const byFile = new Map<string, string>();
    for (const frame of build.debugIds ? stacks.flat() : []) {
      const name = frame.function ? undefined : symbolsNameOf(build, frame);
      if (name && frame.package) byFile.set(frame.package, name);
    }
    return [...byFile].map(([file, name]) => ({ file, names: [name] }));
  },
};

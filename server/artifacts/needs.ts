// Which uploads an error's frames depend on. It needs no database, so intake's threads use it too.
import type { Exception, ReportedError, Symbols } from '../engine/event/error-event.js';
import { Derivation } from '../engine/interning/derivation.js';
import { sizeOf } from '../engine/interning/interned-trace.js';
import { interner } from '../engine/interning/trace-interner.js';
import { parseError } from '../engine/stacks/parse-error.js';
import type { Build, Needs, Parsed, Stacks } from './artifact-kind.js';
import { nativeNeeds } from './native-needs.js';
import { proguardNeeds } from './proguard/needs.js';
import { sourceMapNeeds } from './source-maps/needs.js';

const NEEDED_KINDS: Needs[] = [sourceMapNeeds, proguardNeeds, nativeNeeds];

const unmet = new Derivation<Symbols | undefined>({
  sizeOf: (symbols) => sizeOf(symbols?.needs.flatMap(({ file, names }) => [file, ...names]) ?? []),
});

/** Parses an error, and notes on it what it needs, with nothing met yet. */
export function parseWithNeeds(error: ReportedError): Parsed {
  const event = parseError(error);
  const { release, bundleId, debugIds } = error;
  if (!release && !bundleId && !debugIds) return { event, error };
  const symbols = recallUnmetNeeds(
    { platform: event.platform, release, bundleId, debugIds },
    stacksOf(event),
  );
  return { event, error: symbols ? { ...error, symbols } : error };
}

export function stacksOf({ frames, causes }: Exception): Stacks {
  return [frames, ...causes.flatMap(stacksOf)];
}

function recallUnmetNeeds(build: Build, stacks: Stacks): Symbols | undefined {
  const traces = stacks.map((frames) => (frames.length > 0 ? interner.traceOf(frames) : null));
  const trace = traces.includes(undefined) ? undefined : traces.find(Boolean);
  const { platform, release, bundleId, debugIds } = build;
  const inputs = [platform, release, bundleId, debugIds && JSON.stringify(debugIds), ...traces];
  return unmet.of(trace ?? undefined, inputs, () => unmetNeeds(build, stacks));
}

function unmetNeeds(build: Build, stacks: Stacks): Symbols | undefined {
  const needs = NEEDED_KINDS.flatMap((kind) =>
    kind
      .needsOf(build, stacks)
      .map(({ file, names }) => ({ kind: kind.name, file, names, isMet: false })),
  );
  return needs.length > 0 ? { needs } : undefined;
}

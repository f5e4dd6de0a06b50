import { z } from 'zod';
import type { MatchIndex } from '../../../engine/grouping/matcher.js';
import type { Plugin } from '../../../engine/grouping/plugin.js';
import { validate } from '../../../lib/validate.js';
import { HookLimit } from './hook-limit.js';

const candidate = z.object({ id: z.int(), score: z.number().min(0).max(1), reason: z.string() });
const match = candidate.extend({ title: z.string().optional() });
const candidates = z.array(candidate);
const anything = z.unknown();

/** A wrong result throws, so it counts as the plugin's failure and costs no error. */
function checked<Result>(schema: z.ZodType, result: Result): Result {
  if (result instanceof Promise) {
    // Left unhandled, its rejection would end the process.
    result.catch(() => undefined);
    throw new Error('It returned a promise; hooks must be synchronous.');
  }
  if (result !== null && result !== undefined) validate(schema, result, 'match');
  return result;
}

/** The cascade itself checks what `shape` and `key` return. */
export function withCheckedHooks(plugin: Plugin): Plugin {
  const { name, version, description, options } = plugin;
  const template = limited(plugin.template?.bind(plugin));
  const title = limited(typeof plugin.title === 'function' ? plugin.title.bind(plugin) : undefined);
  return {
    name,
    version,
    description,
    options,
    shape: limited(plugin.shape?.bind(plugin)),
    key: limited(plugin.key?.bind(plugin)),
    template: template && ((exception, context) => checked(anything, template(exception, context))),
    title: title && ((exception, context) => checked(anything, title(exception, context))),
    embedder: plugin.embedder?.bind(plugin),
    propose: typeof plugin.propose === 'function' ? plugin.propose.bind(plugin) : undefined,
    proposing: plugin.proposing,
    matcherReads: checkedReads(plugin),
    matcher: checkedMatcher(plugin.matcher?.bind(plugin)),
  };
}

function limited<Args extends unknown[], Result>(hook: ((...args: Args) => Result) | undefined) {
  const limit = new HookLimit();
  return hook && ((...args: Args) => limit.run(() => hook(...args)));
}

/** What it declares is checked with the options, on which it may depend. */
function checkedReads(plugin: Plugin): Plugin['matcherReads'] {
  if (typeof plugin.matcherReads !== 'function') return plugin.matcherReads;
  const reads = limited(plugin.matcherReads.bind(plugin));
  return reads && ((context) => checked(anything, reads(context)));
}

function checkedMatcher(matcher: Plugin['matcher']): Plugin['matcher'] {
  // Apart, because an index that misses a key is given up, and one that misses a search is not.
  const [building, searching] = [new HookLimit(), new HookLimit()];
  const checkedIndex = (index: MatchIndex): MatchIndex => ({
    add: (key) =>
      checked(
        anything,
        building.run(() => index.add(key)),
      ),
    match: (probe) =>
      checked(
        match,
        searching.run(() => index.match(probe)),
      ),
    near: (probe, limit) =>
      checked(
        candidates,
        searching.run(() => index.near?.(probe, limit)),
      ) ?? [],
  });
  return (
    matcher &&
    ((context) =>
      checkedIndex(
        checked(
          anything,
          building.run(() => matcher(context)),
        ),
      ))
  );
}

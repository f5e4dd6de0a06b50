import { z } from 'zod';
import { Refusal } from '../../lib/refusal.js';
import { validate } from '../../lib/validate.js';
import { ownValue } from '../event/json.js';
import { isBatchPlugin } from './batch-plugin.js';
import type { MatcherReads } from './matcher.js';
import { readsOf } from './matcher-reads.js';
import type { Plugin } from './plugin.js';

/** How a server or a project departs from the default grouping. */
export const groupingSettings = z.strictObject({
  separateEnvironments: z.boolean().optional(),
  /** 0 turns it off. */
  maxGroupSize: z.int().min(0).optional(),
  /** More names whose values are scrubbed. They are here because scrubbing comes before keys. */
  secretNames: z
    .array(
      z
        .string()
        .max(60)
        .regex(/(?:\p{L}.*){2}/u, 'use two letters or more'),
    )
    .max(100)
    .optional(),
  order: z.array(z.string()).optional(),
  plugins: z
    .record(
      z.string(),
      z.strictObject({
        enabled: z.boolean().optional(),
        options: z.record(z.string(), z.unknown()).optional(),
      }),
    )
    .optional(),
});

export type GroupingSettings = z.output<typeof groupingSettings>;

export interface ConfiguredPlugin {
  plugin: Plugin;
  enabled: boolean;
  options: unknown;
  /** Set where its matcher asks for values. */
  reads?: MatcherReads;
}

/** Lays `changes` over `base`, option by option. An option set to null is unset. */
export function overlaySettings(
  base: GroupingSettings,
  changes: GroupingSettings,
): GroupingSettings {
  const plugins = { ...base.plugins };
  for (const [name, { enabled, options }] of Object.entries(changes.plugins ?? {})) {
    const before = ownValue(plugins, name);
    const merged = Object.entries({ ...before?.options, ...options });
    plugins[name] = {
      enabled: enabled ?? before?.enabled,
      options: Object.fromEntries(merged.filter(([, value]) => value !== null)),
    };
  }
  return {
    separateEnvironments: changes.separateEnvironments ?? base.separateEnvironments,
    maxGroupSize: changes.maxGroupSize ?? base.maxGroupSize,
    secretNames: changes.secretNames ?? base.secretNames,
    order: changes.order ?? base.order,
    plugins,
  };
}

/**
 * Checks settings that a person wrote, and completes their order: the plugins that they name run
 * first. Stored settings skip this, because a plugin that they name may have been removed since.
 */
export function acceptSettings(plugins: Plugin[], settings: GroupingSettings): GroupingSettings {
  const names = plugins.map(({ name }) => name);
  for (const name of [...(settings.order ?? []), ...Object.keys(settings.plugins ?? {})]) {
    if (names.includes(name)) continue;
    const problem = `There is no plugin named ${JSON.stringify(name)}`;
    throw new Refusal('BAD_INPUT', `${problem}; the plugins are ${names.join(', ')}.`);
  }
  return { ...settings, order: settings.order && [...new Set([...settings.order, ...names])] };
}

/** Puts the plugins in running order, each with its validated options. */
export function configurePlugins(
  plugins: Plugin[],
  settings: GroupingSettings,
): ConfiguredPlugin[] {
  return inOrder(plugins, settings.order ?? []).map((plugin) => {
    const { enabled = true, options: given } = ownValue(settings.plugins ?? {}, plugin.name) ?? {};
    const options = optionsOf(plugin, given);
    return { plugin, enabled, options, reads: readsOf(plugin, options) };
  });
}

/** `perTrace` compares options by identity, so projects that set none get the same object. */
const defaultOptions = new WeakMap<Plugin, unknown>();

function optionsOf(plugin: Plugin, given: Record<string, unknown> = {}): unknown {
  const check = () =>
    validate(plugin.options ?? z.strictObject({}), given, `plugins.${plugin.name}.options`);
  if (Object.keys(given).length > 0) return check();
  if (!defaultOptions.has(plugin)) defaultOptions.set(plugin, check());
  return defaultOptions.get(plugin);
}

/**
 * A plugin that is newer than the order goes after the one that it follows by default. A registered
 * one goes after all that it follows, so that it never gets ahead of rules or fingerprints unasked.
 */
function inOrder(plugins: Plugin[], order: string[]): Plugin[] {
  const ordered = order.flatMap((name) => plugins.filter((plugin) => plugin.name === name));
  for (const [index, plugin] of plugins.entries()) {
    if (ordered.includes(plugin)) continue;
    const earlier = plugins.slice(0, index);
    const followed = isBatchPlugin(plugin) ? earlier : earlier.slice(-1);
    ordered.splice(ordered.findLastIndex((other) => followed.includes(other)) + 1, 0, plugin);
  }
  return ordered;
}

import type { Plugin } from 'sheaf/plugin';
import { embeddingPlugin } from './embedding/index.js';
import { fingerprintPlugin } from './fingerprint/index.js';
import { messagePlugin } from './message/index.js';
import { rulesPlugin } from './rules/index.js';
import { similarityPlugin } from './similarity/index.js';
import { stackTracePlugin } from './stack-trace/index.js';

const made = new WeakSet<Plugin>();

/** In their default order. */
export function builtInPlugins(): Plugin[] {
  const plugins = [
    rulesPlugin(),
    fingerprintPlugin(),
    stackTracePlugin(),
    messagePlugin(),
    similarityPlugin(),
    embeddingPlugin(),
  ];
  for (const plugin of plugins) made.add(plugin);
  return plugins;
}

/** Whether only the built-in plugins have a say in keys, so that another thread can make their like. */
export function areBuiltIn(all: Plugin[]): boolean {
  const plugins = all.filter((plugin) => made.has(plugin) || mayAffectKeys(plugin));
  const names = builtInPlugins().map(({ name }) => name);
  return (
    plugins.length === names.length &&
    plugins.every((plugin, at) => made.has(plugin) && plugin.name === names[at])
  );
}

function mayAffectKeys(plugin: Plugin): boolean {
  return (['shape', 'key', 'template', 'title', 'matcher'] as const).some((hook) => plugin[hook]);
}

export const BUILT_IN_NAMES: ReadonlySet<string> = new Set(
  builtInPlugins().map(({ name }) => name),
);

import type { PluginEntry } from '../../../config.js';
import { checkPlugin } from './check-plugin.js';
import { importModule } from './import-module.js';

export interface ModuleRequest extends Pick<PluginEntry, 'module' | 'options'> {
  /** What `module` is resolved from. */
  folder: string;
}

/** Gives a module's plugin, and the options that are left for its schema. */
export async function loadModule({ module, folder, options }: ModuleRequest) {
  // CommonJS that was compiled from a module has its default export one level further down.
  const exported = defaultOf(defaultOf(await importModule(module, folder)));
  if (typeof exported !== 'function') return { plugin: checkPlugin(exported), options };
  const plugin = checkPlugin(await exported(options ?? {}));
  return { plugin, options: plugin.options && options };
}

function defaultOf(module: unknown): unknown {
  if (typeof module !== 'object' || module === null) return module;
  if ('default' in module) return module.default;
  const isModule = '__esModule' in module || Symbol.toStringTag in module;
  return isModule ? undefined : module;
}

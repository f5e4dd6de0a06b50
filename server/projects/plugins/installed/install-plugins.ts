import { builtInPlugins } from '../../../../plugins/index.js';
import type { PluginEntry } from '../../../config.js';
import type { Plugin } from '../../../engine/grouping/plugin.js';
import {
  configurePlugins,
  overlaySettings,
  type GroupingSettings,
} from '../../../engine/grouping/settings.js';
import { Refusal } from '../../../lib/refusal.js';
import { describeFailure } from './import-module.js';
import { loadModule, type ModuleRequest } from './load-module.js';
import { proposeInThread } from './proposing-thread.js';

export interface PluginRequest extends PluginEntry, ModuleRequest {
  /** Where it was asked for, to begin a message with. */
  origin: string;
  /** It takes the place of an installed plugin with its name. */
  mayReplace?: boolean;
}

/** The built-in plugins with these among them, in the default order. */
export function amongBuiltIns(installed: Plugin[]): Plugin[] {
  const plugins = builtInPlugins();
  const names = [...plugins, ...installed].map(({ name }) => name);
  const taken = names.find((name, index) => names.indexOf(name) !== index);
  if (taken) throw new Refusal('BAD_INPUT', `another plugin has the name "${taken}"`);
  const onlyMatches = (plugin: Plugin) => !plugin.shape && !plugin.key && !plugin.template;
  const firstAutomatic = plugins.findIndex(({ name }) => name === 'stack-trace');
  return [
    ...plugins.toSpliced(firstAutomatic, 0, ...installed.filter((plugin) => !onlyMatches(plugin))),
    ...installed.filter(onlyMatches),
  ];
}

/** Gives all plugins, and the settings that the entries stand for. */
export async function installPlugins(requests: PluginRequest[]) {
  let installed: Plugin[] = [];
  let plugins = builtInPlugins();
  let settings: GroupingSettings = {};
  for (const request of requests) {
    try {
      const { plugin, options } = await load(request);
      const { name } = plugin;
      const place = request.mayReplace ? installed.findIndex((other) => other.name === name) : -1;
      installed = place < 0 ? [...installed, plugin] : installed.with(place, plugin);
      plugins = amongBuiltIns(installed);
      settings = overlaySettings(settings, {
        plugins: { [name]: { enabled: request.enabled, options } },
      });
      if (options) configurePlugins([plugin], settings);
    } catch (thrown) {
      const cause = thrown instanceof Refusal ? thrown.message : describeFailure(thrown);
      const problem = `Cannot load the plugin ${request.module}: ${cause}`;
      throw new Refusal('BAD_INPUT', `${request.origin}: ${problem}`);
    }
  }
  return { plugins, settings };
}

async function load(request: PluginRequest) {
  const { plugin, options } = await loadModule(request);
  return { plugin: { ...plugin, propose: plugin.propose && proposeInThread(request) }, options };
}

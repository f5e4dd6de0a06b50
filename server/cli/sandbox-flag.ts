import { builtInPlugins } from '../../plugins/index.js';
import { ownValue } from '../engine/event/json.js';
import { readTextFile } from '../engine/files/read-text.js';
import type { Plugin } from '../engine/grouping/plugin.js';
import {
  acceptSettings,
  configurePlugins,
  type GroupingSettings,
} from '../engine/grouping/settings.js';
import { Refusal } from '../lib/refusal.js';
import { refuseTakenName, withRegistered } from '../projects/plugins/registered/placing.js';
import { blockingPlugin } from '../projects/plugins/sandbox/blocking-plugin.js';
import { inspectSource, resolveOptions } from '../projects/plugins/sandbox/inspect.js';
import { Sandbox } from '../projects/plugins/sandbox/sandbox.js';
import { sandboxedPlugin } from '../projects/plugins/sandbox/sandboxed-plugin.js';
import type { PluginSource } from '../store/projects/registered-plugins.js';

const LANE = 'command';

interface Grouping {
  plugins: Plugin[];
  settings: GroupingSettings;
}

/** Adds the files as registered plugins. `report` hears of each plugin's first failure. */
export async function withSandboxed(
  { plugins, settings }: Grouping,
  files: string[],
  report: (problem: string) => void,
): Promise<Grouping> {
  const sandbox = new Sandbox();
  try {
    const added = new Map<string, { source: PluginSource; options: string }>();
    for (const file of files) {
      const source = await inspectFile(sandbox, file);
      const given = ownValue(settings.plugins ?? {}, source.name)?.options ?? {};
      added.set(source.name, {
        source,
        options: await resolveOptions(sandbox, LANE, source, given),
      });
    }
    const others = plugins.filter(({ name }) => !added.has(name));
    // The cascade knows a registered plugin by its kind, and gives it its own place in an order.
    const onServer = withRegistered(
      others,
      [...added].map(([id, { source, options }]) =>
        sandboxedPlugin(source, options, { sandbox, lane: LANE, id }),
      ),
    );
    const order = configurePlugins(onServer, acceptSettings(onServer, settings)).map(
      ({ plugin }) => plugin.name,
    );
    const blocking = [...added].map(([name, { source, options }]) => {
      let hasFailed = false;
      return blockingPlugin(source, options, (failure) => {
        if (!hasFailed) report(`The plugin ${name} failed, and the next was asked: ${failure}`);
        hasFailed = true;
      });
    });
    return { plugins: withRegistered(others, blocking), settings: { ...settings, order } };
  } finally {
    await sandbox.close();
  }
}

async function inspectFile(sandbox: Sandbox, file: string): Promise<PluginSource> {
  try {
    const source = await inspectSource(sandbox, LANE, readTextFile(file));
    refuseTakenName(source.name, builtInPlugins());
    return source;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    throw new Refusal('BAD_INPUT', `--plugin: Cannot load the plugin ${file}: ${thrown.message}`);
  }
}

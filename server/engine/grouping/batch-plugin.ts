import type { ErrorEvent } from '../event/error-event.js';
import type { Drop, KeyVerdict, Pass, Plugin, PluginContext, Shaping } from './plugin.js';

/** What came of asking one plugin for one error's key, or to shape it. */
export interface Answer {
  verdict?: KeyVerdict | Pass | Drop;
  /** Set where `shape` was asked, and not `key`. */
  isShaping?: boolean;
  shaping?: Shaping;
  failure?: string;
  /** It ran out of time or memory. */
  overran?: boolean;
  ms?: number;
}

/** A plugin that runs elsewhere, and so is asked about many errors at once. */
export interface BatchPlugin extends Plugin {
  /** As `keyAll`, but it gives no answers if the plugin has no `shape`. */
  shapeAll(errors: ErrorEvent[], context: PluginContext): Promise<Answer[]>;
  /** Gives an answer for each error, in order. */
  keyAll(errors: ErrorEvent[], context: PluginContext): Promise<Answer[]>;
}

export function isBatchPlugin(plugin: Plugin): plugin is BatchPlugin {
  return 'keyAll' in plugin;
}

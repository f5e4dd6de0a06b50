import type { Rule } from '../../plugins/rules/index.js';
import { Cascade } from '../engine/grouping/cascade.js';
import type { Plugin } from '../engine/grouping/plugin.js';
import type { GroupingSettings } from '../engine/grouping/settings.js';
import { withRules } from './with-rules.js';

/** What makes a cascade of some plugins. It is plain data, so that a thread can be given it. */
export interface CascadeRecipe {
  settings: GroupingSettings;
  rules: Rule[];
}

export function cascadeFrom(plugins: Plugin[], { settings, rules }: CascadeRecipe): Cascade {
  return new Cascade(withRules(plugins, rules), settings);
}

import { builtInPlugins } from '../../plugins/index.js';
import { cleanError } from '../../server/event/clean-error.js';
import { Cascade } from '../../server/grouping/cascade.js';
import { parseError } from '../../server/stacks/parse-error.js';

export const eventOf = (input) => parseError(cleanError(input, new Date(), 'error'));

export function keyOf(input, settings = {}, plugins = builtInPlugins()) {
  return new Cascade(plugins, settings).keyOf(eventOf(input));
}

/** How many distinct keys the errors get. */
export function countKeys(inputs, settings, plugins) {
  return new Set(inputs.map((input) => keyOf(input, settings, plugins).hash)).size;
}

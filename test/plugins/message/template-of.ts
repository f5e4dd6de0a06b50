import { messagePlugin } from '../../../plugins/message/index.js';

const plugin = messagePlugin();

export function templateOf(message, type = 'Error', options = {}) {
  const exception = { type, message, frames: [], causes: [] };
  return plugin.template(exception, { options: plugin.options.parse(options) });
}

import { definePlugin, z } from 'sheaf/plugin';
import { maskMessage } from './mask-message.js';

const options = z.strictObject({
  normalizeUrls: z.boolean().default(true).describe('Mask URLs in messages.'),
  normalizeNumbers: z.boolean().default(true).describe('Mask numbers in messages.'),
});

export function messagePlugin() {
  return definePlugin({
    name: 'message',
    version: 1,
    description: 'Masks what varies in messages, and groups by type and message template.',
    options,
    template: ({ message }, context) => maskMessage(message ?? '', context.options),
    key(error, context) {
      const template = context.template(error);
      if (!error.type && !template) return { pass: 'The error has no type and no message.' };
      const type = error.type ?? '';
      return {
        parts: [type, template],
        reason: 'Type and message template.',
        features: { type, template, frames: [], causes: [] },
      };
    },
  });
}

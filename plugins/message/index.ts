import { definePlugin, z, type Exception } from 'sheaf/plugin';
import { canonicalMessage, canonicalType } from './canonical/index.js';
import { maskMessage } from './mask-message.js';
import { nestedErrors } from './nested-errors.js';
import { plainMessage } from './plain-message.js';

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
    template: (exception, context) =>
      maskMessage(canonicalMessage(plainMessage(exception), exception), context.options),
    key(error, context) {
      const describe = (exception: Exception) => {
        const template = context.template(exception);
        return { type: canonicalType(exception.type ?? '', template), template };
      };
      const outermost = describe(error);
      const causes = error.causes.length > 0 ? nestedErrors(error, describe) : [];
      const parts = [outermost, ...causes].flatMap(({ type, template }) => [type, template]);
      if (!parts.some(Boolean)) return { pass: 'The error has no type and no message.' };
      return {
        parts,
        reason: `Type and message template${causes.length > 0 ? ', also of the nested errors' : ''}.`,
        features: { ...outermost, frames: [], causes },
      };
    },
  });
}

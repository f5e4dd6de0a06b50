import { definePlugin, z, type Exception } from 'sheaf/plugin';
import { stableType } from '../stack-trace/stable-type.js';
import { canonicalType } from './canonical/index.js';
import { nestedErrors, withoutMemberWords } from './nested-errors.js';
import { ownWordsOf } from './own-words.js';
import { withPlainPlaceholders } from './placeholders.js';
import { splitType } from './plain-message.js';
import { templateOf } from './template.js';

const options = z.strictObject({
  normalizeUrls: z.boolean().default(true).describe('Mask URLs in messages.'),
  normalizeNumbers: z.boolean().default(true).describe('Mask numbers in messages.'),
});

export function messagePlugin() {
  return definePlugin({
    name: 'message',
    version: 3,
    description: 'Masks what varies in messages, and groups by type and message template.',
    options,
    template: (exception, context) => templateOf(exception, context.options),
    title: (exception, context) => ownWordsOf(exception, context.options),
    key(error, context) {
      const describe = (exception: Exception) => {
        const template = context.template(withoutMemberWords(exception));
        const { type, rest } = exception.type
          ? { type: exception.type, rest: template }
          : splitType(template);
        return { type: stableType(canonicalType(type, rest), rest), template: rest };
      };
      const outermost = describe(error);
      const causes = error.causes.length > 0 ? nestedErrors(error, describe) : [];
      const parts: string[] = [];
      for (const { type, template } of [outermost, ...causes])
        parts.push(type, withPlainPlaceholders(template));
      if (!parts.some(Boolean)) return { pass: 'The error has no type and no message.' };
      return {
        parts,
        reason: `Type and message template${causes.length > 0 ? ', also of the nested errors' : ''}.`,
        features: { type: outermost.type, template: outermost.template, frames: [], causes },
      };
    },
  });
}

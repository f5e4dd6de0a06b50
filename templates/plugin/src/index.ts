import { definePlugin, z } from 'sheaf/plugin';

export default definePlugin({
  name: 'my-plugin',
  // Raise it whenever the same error would get other parts.
  version: 1,
  description: 'Groups errors by the value of one tag.',
  options: z.strictObject({ tag: z.string().default('errorCode') }),
  key(error, { options }) {
    const value = error.tags[options.tag];
    // Null leaves the error to the next plugin.
    if (!value) return null;
    return { parts: [value], reason: `Its ${options.tag} tag is ${value}.` };
  },
});

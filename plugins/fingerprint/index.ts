import { definePlugin } from 'sheaf/plugin';

const DEFAULT_VARIABLE = /^\{\{ ?default ?\}\}$/;

export function fingerprintPlugin() {
  return definePlugin({
    name: 'fingerprint',
    version: 1,
    description: 'Groups by the fingerprint or group key that the sender chose.',
    key({ fingerprint, groupKey }) {
      const written = fingerprint ?? (groupKey === undefined ? [] : [groupKey]);
      const parts = written.filter((part) => part !== '' && !DEFAULT_VARIABLE.test(part));
      if (parts.length === 0) return { pass: 'The sender chose no fingerprint or group key.' };
      return {
        parts,
        refinesDefault: written.some((part) => DEFAULT_VARIABLE.test(part)),
        reason: `The sender chose this ${fingerprint ? 'fingerprint' : 'group key'}.`,
      };
    },
  });
}

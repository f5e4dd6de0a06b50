import { definePlugin, resolveFingerprint } from 'sheaf/plugin';

export function fingerprintPlugin() {
  return definePlugin({
    name: 'fingerprint',
    version: 2,
    description: 'Groups by the fingerprint or group key that the sender chose.',
    key(error, context) {
      const { fingerprint, groupKey } = error;
      const written = fingerprint ?? (groupKey === undefined ? [] : [groupKey]);
      const { parts, refinesDefault } = resolveFingerprint(written, error, context);
      if (parts.length === 0) return { pass: 'The sender chose no fingerprint or group key.' };
      return {
        parts,
        refinesDefault,
        reason: `The sender chose this ${fingerprint ? 'fingerprint' : 'group key'}.`,
      };
    },
  });
}

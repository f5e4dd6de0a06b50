import { countKeys, listKeys, type StoredKey } from '../../../../store/keys/keys.js';
import { builder, UNCACHED } from '../../builder.js';
import { connectionType, keyset, pageArgs, sharedTotals } from '../connection.js';
import { GroupType, KeyType } from '../refs.js';
import { ExplanationType } from './explanation.js';

builder.objectFields(KeyType, (t) => ({
  hash: t.exposeString('hash', {
    description: 'A digest of the plugin, the parts and the environment.',
  }),
  title: t.exposeString('title', {
    description: 'The title that a group of this key alone would have.',
  }),
  explanation: t.expose('explanation', {
    type: ExplanationType,
    description: 'How its first error got it.',
  }),
  count: t.expose('count', { type: 'Count', description: 'How many errors have it.' }),
  firstSeen: t.expose('firstSeen', {
    type: 'DateTime',
    description: 'The earliest timestamp of its errors.',
  }),
  lastSeen: t.expose('lastSeen', {
    type: 'DateTime',
    description: 'The latest timestamp of its errors.',
  }),
  group: t.field({
    type: GroupType,
    description: 'The group that owns it.',
    resolve: ({ groupId }) => groupId,
  }),
}));

const KeyConnection = connectionType<StoredKey>(KeyType, 'keys');

builder.objectField(GroupType, 'keys', (t) =>
  t.loadable({
    type: KeyConnection,
    description: 'Its keys, oldest first.',
    args: pageArgs(t.arg),
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }, args) {
      const { paging, page } = keyset<StoredKey>('keys', () => 0, args, 'ASC');
      const byGroup = await listKeys(database, ids, paging);
      const totalOf = sharedTotals(() => countKeys(database, ids));
      return ids.map((id) => page(byGroup.get(id) ?? [], totalOf(id)));
    },
    resolve: ({ id }) => id,
  }),
);

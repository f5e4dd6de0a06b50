import { latestVersion } from '../../../../lib/version.js';
import { LIMITS } from '../../../../lib/limits.js';
import { mapPaced } from '../../../../lib/pace.js';
import { builder, UNCACHED } from '../../builder.js';
import { GroupType } from '../refs.js';

/** Only the commonest releases are read from the tallies, and the newest may be the rarest. */
const LATEST_EXAMINED = 50;

builder.objectField(GroupType, 'latestRelease', (t) =>
  t.loadable({
    type: 'String',
    nullable: true,
    description:
      'The latest version that it was seen in, as `until` orders them. Null if no release is a version.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database: { occurrences } }) {
      const tallied = await occurrences.affected(ids, 'release', LIMITS.pageSize);
      const latest = await occurrences.list(ids, { filter: {}, take: LATEST_EXAMINED });
      return mapPaced(ids, (id) => {
        const releases = [
          ...(tallied.get(id) ?? []).map(({ value }) => value),
          ...(latest.get(id) ?? []).flatMap(({ error }) => error.release ?? []),
        ];
        return latestVersion(releases) ?? null;
      });
    },
    resolve: ({ id }) => id,
  }),
);

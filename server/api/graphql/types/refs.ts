// The node types refer to each other, so they are declared here and get their fields elsewhere.
import type { Database } from '../../../store/db/database.js';
import { findLiveProjects } from '../../../store/db/live-projects.js';
import { resolveGroups, type Group } from '../../../store/groups/groups.js';
import { findKeys } from '../../../store/keys/keys.js';
import type { Occurrence } from '../../../store/occurrences/occurrences.js';
import { findReleases } from '../../../store/releases/releases.js';
import { may } from '../../access/principal.js';
import { builder, UNCACHED } from '../builder.js';
import type { Context } from '../context.js';

/** An item that a subscription delivers carries the cursor to resume from. */
export type Delivered<Item> = Item & { cursor?: string };

export function loadableNode<Item extends { id: number; projectId: number }>(
  name: string,
  description: string,
  find: (database: Database, ids: number[]) => Promise<Map<number, Item>>,
  { hasFigures = true } = {},
) {
  return builder.loadableNode(name, {
    description,
    id: { resolve: ({ id }: Item) => id, parse: Number },
    loaderOptions: UNCACHED,
    async load(ids: number[], context: Context): Promise<(Item | null)[]> {
      const { database, principal, tallyWaits } = context;
      const read = () => find(database, ids.map(Number));
      const projectsOf = (items: Map<number, Item>) =>
        [...items.values()].map(({ projectId }) => projectId);
      const readableIn = (items: Map<number, Item>) =>
        projectsOf(items).filter((id) => may(principal, 'read', id));
      const found = await (hasFigures ? tallyWaits.read(read, readableIn) : read());
      await tallyWaits.current(readableIn(found));
      const live = await findLiveProjects(database, projectsOf(found));
      return ids.map((id) => {
        const item = found.get(Number(id));
        return item && live.has(item.projectId) ? item : null;
      });
    },
    authScopes: (item) => ({ read: item.projectId }),
    runScopesOnType: true,
  });
}

export const GroupType = loadableNode<Delivered<Group>>(
  'Group',
  'One distinct bug: the errors that have any of its keys.',
  resolveGroups,
);

export const OccurrenceType = loadableNode<Delivered<Occurrence>>(
  'Occurrence',
  'One reported error.',
  ({ occurrences }, ids) => occurrences.find(ids),
  { hasFigures: false },
);

export const KeyType = loadableNode(
  'Key',
  'What a plugin computed from an error. Errors with equal keys are in one group.',
  findKeys,
);

export const ReleaseType = loadableNode(
  'Release',
  'A release that errors have come from.',
  findReleases,
);

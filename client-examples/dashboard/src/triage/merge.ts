import { graphql, request } from '../api';
import { toast } from '../components';
import { counted } from '../format/count';
import { currentGroups } from './current-groups';

const MERGE = graphql(`
  mutation MergeGroups($ids: [ID!]!) {
    mergeGroups(ids: $ids) {
      id
    }
  }
`);
const UNMERGE = graphql(`
  mutation UnmergeGroups($id: ID!, $groups: [ID!]!) {
    unmergeGroup(id: $id, groups: $groups) {
      id
    }
  }
`);
const SPLIT = graphql(`
  mutation SplitGroup($id: ID!, $keys: [ID!], $field: String) {
    splitGroup(id: $id, keys: $keys, field: $field) {
      groups {
        id
      }
      job {
        state
      }
    }
  }
`);
const UNDO_SPLIT = graphql(`
  mutation UndoSplit($id: ID!) {
    undoSplit(id: $id) {
      id
    }
  }
`);

/** Merges the others into the first. Its undo leaves earlier merges as they are. */
export async function merge(chosen: string[]): Promise<void> {
  const ids = (await currentGroups(chosen)).map(({ id }) => id);
  const [id, ...groups] = ids;
  if (!id || groups.length === 0) throw new Error('These are one group already.');
  await request(MERGE, { ids });
  toast(`Merged ${counted(ids.length, 'group')}.`, {
    undo: () => request(UNMERGE, { id, groups }),
  });
}

export async function unmerge(id: string, formerId: string): Promise<void> {
  await request(UNMERGE, { id, groups: [formerId] });
  toast('Unmerged 1 group.', { undo: () => request(MERGE, { ids: [id, formerId] }) });
}

export async function splitKeys(id: string, keys: string[]): Promise<void> {
  const { splitGroup } = await request(SPLIT, { id, keys });
  const ids = splitGroup.groups.map((group) => group.id);
  toast(`Split off ${counted(keys.length, 'key')}.`, { undo: () => request(MERGE, { ids }) });
}

/** The API ends all of a group's splits at once, so only the first can be undone by itself. */
export async function splitByField(id: string, field: string, isFirst: boolean): Promise<void> {
  const { groups, job } = (await request(SPLIT, { id, field })).splitGroup;
  const isRunning = job?.state === 'QUEUED' || job?.state === 'RUNNING';
  toast(`Split into ${counted(groups.length, 'group')}${isRunning ? ' so far' : ''}.`, {
    undo: isFirst ? () => request(UNDO_SPLIT, { id }) : undefined,
  });
}

export async function undoSplit(id: string): Promise<void> {
  await request(UNDO_SPLIT, { id });
  toast('Merged the split groups back.');
}

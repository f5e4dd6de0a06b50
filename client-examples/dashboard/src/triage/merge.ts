import { graphql, request } from '../api';
import { toast } from '../components';
import { counted } from '../format/count';
import type { GroupStatus } from '../generated/graphql';
import { currentGroups, type CurrentGroup } from './current-groups';
import { askForStatus, leaderFor } from './merge-question';
import { restore, SETTERS } from './set-status';

const MERGE = graphql(`
  mutation MergeGroups($ids: [ID!]!) {
    mergeGroups(ids: $ids) {
      id
    }
  }
`);
const UNMERGE = graphql(`
  mutation UnmergeGroups($id: ID!, $groups: [ID!]!, $keepApart: Boolean!) {
    unmergeGroup(id: $id, groups: $groups, keepApart: $keepApart) {
      id
      status
    }
  }
`);
const SPLIT = graphql(`
  mutation SplitGroup($id: ID!, $keys: [ID!], $field: String) {
    splitGroup(id: $id, keys: $keys, field: $field) {
      groups {
        id
        status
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
      status
    }
  }
`);

type Standing = Pick<CurrentGroup, 'id' | 'status'>;

const idsOf = (groups: Standing[]) => groups.map(({ id }) => id);
const standingsOf = (groups: Standing[]) =>
  groups.map(({ id, status }) => `${id} ${status}`).join();

/**
 * Merges the others into the first. Where their statuses differ it asks, and the first that has the
 * chosen one leads. Gives false if the person cancels. Its undo leaves earlier merges as they are.
 */
export async function merge(chosen: string[]): Promise<boolean> {
  const merged = await mergeAsking(await currentGroups(chosen));
  if (!merged) return false;
  const { leader, others, status } = merged;
  toast(`Merged ${counted(others.length + 1, 'group')}.`, {
    async undo() {
      await request(UNMERGE, { id: leader.id, groups: idsOf(others), keepApart: false });
      if (leader.status !== status) await restore([leader]);
    },
  });
  return true;
}

async function mergeAsking(groups: CurrentGroup[]) {
  const [first] = groups;
  if (!first || groups.length < 2) throw new Error('Only one of these groups is left.');
  if (groups.some(({ project }) => project.slug !== first.project.slug))
    throw new Error('Groups of different projects cannot be merged.');
  let status: GroupStatus | undefined = first.status;
  if (groups.some((group) => group.status !== first.status)) {
    status = await askForStatus(groups);
    if (!status) return undefined;
    // An error may have reopened one while the question was on screen.
    const now = await currentGroups(idsOf(groups));
    if (standingsOf(now) !== standingsOf(groups)) return mergeAsking(now);
  }
  const leader = leaderFor(status, groups) ?? first;
  const others = groups.filter((group) => group !== leader);
  await request(MERGE, { ids: idsOf([leader, ...others]) });
  if (leader.status !== status) await SETTERS[status]({ ids: [leader.id] });
  return { leader, others, status };
}

/** Undoes a parting. It asks only if a status has changed since, as the undo is then not exact. */
async function rejoin(parted: Standing[]): Promise<void> {
  const groups = await currentGroups(idsOf(parted));
  if (standingsOf(groups) === standingsOf(parted)) await request(MERGE, { ids: idsOf(groups) });
  else if (!(await mergeAsking(groups))) throw new Error('The groups were left apart.');
}

export async function unmerge(id: string, formerId: string): Promise<void> {
  const { unmergeGroup } = await request(UNMERGE, { id, groups: [formerId], keepApart: true });
  toast('Unmerged 1 group.', { undo: () => rejoin(unmergeGroup) });
}

export async function splitKeys(id: string, keys: string[]): Promise<void> {
  const { splitGroup } = await request(SPLIT, { id, keys });
  toast(`Split off ${counted(keys.length, 'key')}.`, { undo: () => rejoin(splitGroup.groups) });
}

/** The API ends all of a group's splits at once, so only the first can be undone by itself. */
export async function splitByField(id: string, field: string, isFirst: boolean): Promise<void> {
  const { groups, job } = (await request(SPLIT, { id, field })).splitGroup;
  if (!job) return toast(`It is split by ${field} already.`);
  const isRunning = job.state === 'QUEUED' || job.state === 'RUNNING';
  toast(`Split into ${counted(groups.length, 'group')}${isRunning ? ' so far' : ''}.`, {
    undo: isFirst ? () => request(UNDO_SPLIT, { id }) : undefined,
  });
}

export async function undoSplit(id: string): Promise<void> {
  const [before] = await currentGroups([id]);
  const { status } = (await request(UNDO_SPLIT, { id })).undoSplit;
  const reopened = status === before?.status ? '' : ' It is open again, because one of them was.';
  toast(`Merged the split groups back.${reopened}`);
}

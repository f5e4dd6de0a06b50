// A group's ownership is its assignee and its link to an issue. A group that lacks one adopts it from
// a group that is merged in, for as long as that stays. Only its log tells this from one of its own.
import type { ProjectTransaction } from '../../store/db/database.js';
import {
  findLastLogged,
  logActivity,
  type ActivityKind,
  type Author,
  type NewActivity,
} from '../../store/groups/activity.js';
import {
  findGroupStates,
  findMergedStates,
  titleOf,
  type GroupState,
} from '../../store/groups/group-states.js';
import { updateGroups } from '../../store/groups/update-groups.js';

type Ownership = Pick<GroupState, 'assigneeId' | 'issueUrl'>;

interface Part {
  column: keyof Ownership;
  noun: string;
  kinds: Record<'set' | 'cleared' | 'adopted', ActivityKind>;
}

const PARTS: Part[] = [
  {
    column: 'assigneeId',
    noun: 'assignee',
    kinds: { set: 'ASSIGNED', cleared: 'UNASSIGNED', adopted: 'ASSIGNEE_ADOPTED' },
  },
  {
    column: 'issueUrl',
    noun: 'link',
    kinds: { set: 'LINKED', cleared: 'UNLINKED', adopted: 'LINK_ADOPTED' },
  },
];

/** Changes the groups, logs that, and tells the feed. */
export async function setOwnership(
  transaction: ProjectTransaction,
  groups: GroupState[],
  change: Partial<Ownership>,
  entry: Omit<NewActivity, 'groupId'>,
): Promise<void> {
  const ids = groups.map(({ id }) => id);
  await updateGroups(transaction, ids, change);
  await logActivity(
    transaction,
    ids.map((groupId) => ({ groupId, ...entry })),
  );
  // The mark tells a live list that the group may have entered or left it, though its status is the same.
  for (const { id, rootId } of groups)
    if (id === rootId) transaction.changes.push(['groupUpdated', id, 'rearranged']);
}

/** After a merge: the group takes what it lacks from the first of the others that has it. */
export async function adoptOwnership(
  transaction: ProjectTransaction,
  group: GroupState,
  others: GroupState[],
  { actor }: Author,
): Promise<void> {
  for (const part of PARTS) {
    const giver = others.find((other) => other[part.column] !== null);
    if (giver && group[part.column] === null) await adopt(transaction, group, part, giver, actor);
  }
}

/** After an unmerge: each of these groups gives up what it had adopted from one that has left. */
export async function returnOwnership(
  transaction: ProjectTransaction,
  rootIds: number[],
  { actor }: Author,
): Promise<void> {
  const roots = [...(await findGroupStates(transaction, rootIds)).values()];
  for (const part of PARTS) {
    const { column, noun, kinds } = part;
    for (const root of (await partByOrigin(transaction, roots, part)).adopters) {
      const members = [...(await findMergedStates(transaction, [root.id])).values()];
      const { owners } = await partByOrigin(transaction, members, part);
      if (owners.some((owner) => owner[column] === root[column])) continue;
      const reason = `Its ${noun} left with the group that had brought it.`;
      if (owners[0]) await adopt(transaction, root, part, owners[0], actor);
      else
        await setOwnership(
          transaction,
          [root],
          { [column]: null },
          { kind: kinds.cleared, reason, actor },
        );
    }
  }
}

function adopt(
  transaction: ProjectTransaction,
  group: GroupState,
  { column, noun, kinds }: Part,
  giver: GroupState,
  actor: Author['actor'],
): Promise<void> {
  const entry = {
    kind: kinds.adopted,
    reason: `Took on the ${noun} of "${titleOf(giver)}".`,
    actor,
  };
  return setOwnership(transaction, [group], { [column]: giver[column] }, entry);
}

/** Divides the groups that have this part by how they got it. */
async function partByOrigin(
  transaction: ProjectTransaction,
  groups: GroupState[],
  { column, kinds }: Part,
) {
  const having = groups.filter((group) => group[column] !== null);
  const ids = having.map(({ id }) => id);
  const adopted = new Set(
    ids.length > 0
      ? await findLastLogged(transaction, ids, Object.values(kinds), kinds.adopted)
      : [],
  );
  return {
    adopters: having.filter(({ id }) => adopted.has(id)),
    owners: having.filter(({ id }) => !adopted.has(id)),
  };
}

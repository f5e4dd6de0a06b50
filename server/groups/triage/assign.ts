import { Refusal } from '../../lib/refusal.js';
import type { Database, ProjectTransaction } from '../../store/db/database.js';
import type { Author } from '../../store/groups/activity.js';
import { findAssignedStates, findProjectsOfAssignee } from '../../store/groups/group-states.js';
import { findPerson, hasRoleIn, takeTurnWithPeople } from '../../store/people/people.js';
import { setOwnership } from './ownership.js';
import { currentGroups } from './targets.js';

const GROUPS_PER_STEP = 500;

/** Null unassigns them. Gives the ids that the groups have now. */
export async function assignGroups(
  transaction: ProjectTransaction,
  ids: number[],
  personId: number | null,
  author: Author,
): Promise<number[]> {
  const groups = await currentGroups(transaction, ids);
  const entry =
    personId === null
      ? ({ kind: 'UNASSIGNED', reason: 'Unassigned it.' } as const)
      : ({
          kind: 'ASSIGNED',
          reason: `Assigned it to ${await nameOfMember(transaction, personId)}.`,
        } as const);
  const concerned = groups.filter(({ assigneeId }) => (personId ?? assigneeId) !== null);
  await setOwnership(transaction, concerned, { assigneeId: personId }, { ...entry, ...author });
  return groups.map(({ id }) => id);
}

async function nameOfMember(transaction: ProjectTransaction, id: number): Promise<string> {
  // So that nobody is given a group while they are being removed.
  await takeTurnWithPeople(transaction);
  const person = await findPerson(transaction, { id });
  if (person && hasRoleIn(person, transaction.project.id)) return person.name;
  throw new Refusal('BAD_INPUT', 'to: no such person has a role in this project.');
}

/** Takes all of a person's groups from them, in short commits. */
export async function unassignEverywhere(
  database: Database,
  person: { id: number; name: string },
  author: Author,
): Promise<void> {
  const reason = `Unassigned it, because ${person.name} was removed.`;
  for (;;) {
    const [projectId] = await findProjectsOfAssignee(database, person.id);
    if (projectId === undefined) return;
    await database.writeProject(projectId, async (transaction) => {
      const some = await findAssignedStates(transaction, projectId, person.id, GROUPS_PER_STEP);
      const entry = { kind: 'UNASSIGNED', reason, ...author } as const;
      await setOwnership(transaction, [...some.values()], { assigneeId: null }, entry);
    });
  }
}

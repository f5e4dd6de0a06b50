import { ApiError, graphql, request } from '../api';
import { counted } from '../format/count';
import { changeByProject } from './change-by-project';
import { currentGroups, type CurrentGroup } from './current-groups';

const ASSIGN = graphql(`
  mutation AssignGroups($ids: [ID!]!, $to: ID!) {
    assignGroups(ids: $ids, to: $to) {
      id
    }
  }
`);
const UNASSIGN = graphql(`
  mutation UnassignGroups($ids: [ID!]!) {
    unassignGroups(ids: $ids) {
      id
    }
  }
`);

export interface Assignee {
  id: string;
  name: string;
}

export const ME: Assignee = { id: 'me', name: 'you' };

function send(groups: CurrentGroup[], to: string | undefined): Promise<unknown> {
  const ids = groups.map(({ id }) => id);
  return to ? request(ASSIGN, { ids, to }) : request(UNASSIGN, { ids });
}

/** With no person, it unassigns them. */
export async function assign(ids: string[], person: Assignee | undefined): Promise<void> {
  await changeByProject(ids, (some) => send(some, person?.id), {
    describe: (groups) =>
      person ? `Assigned ${groups} to ${person.name}.` : `Unassigned ${groups}.`,
    undo: restoreAssignees,
  });
}

/** One who has lost their role cannot be given groups, which must not keep the others from theirs. */
async function restoreAssignees(formers: CurrentGroup[]): Promise<void> {
  await currentGroups(formers.map(({ id }) => id));
  const alike = Map.groupBy(formers, ({ project, assignee }) => `${project.slug} ${assignee?.id}`);
  const problems: string[] = [];
  for (const some of alike.values()) {
    const person = some[0]?.assignee;
    try {
      await send(some, person?.id);
    } catch (error) {
      if (!person || !(error instanceof ApiError) || error.code !== 'BAD_INPUT') throw error;
      problems.push(
        `${counted(some.length, 'group')} cannot go back to ${person.name}, who no longer has a role in the project.`,
      );
    }
  }
  if (problems.length === 0) return;
  if (problems.length < alike.size) problems.push('The rest is undone.');
  throw new Error(problems.join(' '));
}

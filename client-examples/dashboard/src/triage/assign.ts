import { graphql, request } from '../api';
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

async function restoreAssignees(formers: CurrentGroup[]): Promise<void> {
  await currentGroups(formers.map(({ id }) => id));
  const alike = Map.groupBy(formers, ({ project, assignee }) => `${project.slug} ${assignee?.id}`);
  for (const some of alike.values()) await send(some, some[0]?.assignee?.id);
}

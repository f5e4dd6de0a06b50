import { graphql, request } from '../api';
import type { GroupStatus } from '../generated/graphql';
import { changeByProject } from './change-by-project';
import { currentGroups, type CurrentGroup } from './current-groups';

const RESOLVE = graphql(`
  mutation ResolveGroups($ids: [ID!]!, $until: JSON, $note: String) {
    resolveGroups(ids: $ids, until: $until, note: $note) {
      id
    }
  }
`);
const MUTE = graphql(`
  mutation MuteGroups($ids: [ID!]!, $until: JSON, $note: String) {
    muteGroups(ids: $ids, until: $until, note: $note) {
      id
    }
  }
`);
const REOPEN = graphql(`
  mutation ReopenGroups($ids: [ID!]!, $note: String) {
    reopenGroups(ids: $ids, note: $note) {
      id
    }
  }
`);
const ARCHIVE = graphql(`
  mutation ArchiveGroups($ids: [ID!]!, $note: String) {
    archiveGroups(ids: $ids, note: $note) {
      id
    }
  }
`);

export interface Terms {
  until?: unknown;
  note?: string;
}

export const SETTERS: Record<GroupStatus, (change: Terms & { ids: string[] }) => Promise<unknown>> =
  {
    RESOLVED: (change) => request(RESOLVE, change),
    MUTED: (change) => request(MUTE, change),
    OPEN: ({ ids, note }) => request(REOPEN, { ids, note }),
    ARCHIVED: ({ ids, note }) => request(ARCHIVE, { ids, note }),
  };

const DONE: Record<GroupStatus, string> = {
  RESOLVED: 'Resolved',
  MUTED: 'Muted',
  OPEN: 'Reopened',
  ARCHIVED: 'Archived',
};

/** The terms of "Resolve in the next release". */
export const UNTIL_NEXT_RELEASE: Terms = { until: [{ type: 'next_release' }] };

export async function setStatus(ids: string[], status: GroupStatus, terms: Terms = {}) {
  const when = terms === UNTIL_NEXT_RELEASE ? ' in the next release' : '';
  await changeByProject(
    ids,
    (some) => SETTERS[status]({ ids: some.map(({ id }) => id), ...terms }),
    {
      describe: (groups) => `${DONE[status]} ${groups}${when}.`,
      undo: restore,
    },
  );
}

/** Gives each group its own former status and conditions, in one request for each kind. */
export async function restore(formers: CurrentGroup[]): Promise<void> {
  await currentGroups(formers.map(({ id }) => id));
  const kindOf = ({ project, status, invariants }: CurrentGroup) =>
    JSON.stringify([project.slug, status, invariants]);
  for (const [kind, { status, invariants }] of new Map(
    formers.map((former) => [kindOf(former), former]),
  )) {
    const ids = formers.filter((former) => kindOf(former) === kind).map(({ id }) => id);
    const until = Array.isArray(invariants) && invariants.length > 0 ? invariants : undefined;
    await SETTERS[status]({ ids, until });
  }
}

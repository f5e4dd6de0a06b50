import { graphql, request } from '../api';
import { toast } from '../components';
import { counted } from '../format/count';
import type { GroupStatus } from '../generated/graphql';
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

export async function setStatus(ids: string[], status: GroupStatus, terms: Terms = {}) {
  const formers = await currentGroups(ids);
  await SETTERS[status]({ ids: formers.map(({ id }) => id), ...terms });
  toast(`${DONE[status]} ${counted(formers.length, 'group')}.`, { undo: () => restore(formers) });
}

/** Gives each group its own former status and conditions, in one request for each kind. */
export async function restore(formers: CurrentGroup[]): Promise<void> {
  await currentGroups(formers.map(({ id }) => id));
  const kindOf = ({ status, invariants }: CurrentGroup) => JSON.stringify([status, invariants]);
  for (const [kind, { status, invariants }] of new Map(
    formers.map((former) => [kindOf(former), former]),
  )) {
    const ids = formers.filter((former) => kindOf(former) === kind).map(({ id }) => id);
    const until = Array.isArray(invariants) && invariants.length > 0 ? invariants : undefined;
    await SETTERS[status]({ ids, until });
  }
}

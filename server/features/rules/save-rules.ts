import { startRegrouping } from '../../groups/regroup/regroup-job.js';
import { renewTitles } from '../../groups/regroup/renew-titles.js';
import type { ProjectCascades } from '../../projects/project-cascades.js';
import { enforceRuleCount } from '../../projects/rule-entries.js';
import type { Database } from '../../store/db/database.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import {
  listRules,
  writeRuleList,
  type RuleEntry,
  type StoredRule,
} from '../../store/projects/rules.js';
import { openJoinedGroups } from './joined-bugs.js';

export interface Saving {
  projectId: number;
  author: string;
  regroup: boolean;
}

/** The project's rules after an edit, and those of them that the edit was about. */
export interface Edited {
  entries: RuleEntry[];
  subjects: RuleEntry[];
}

export interface RuleChange {
  rules: StoredRule[];
  addedCount: number;
  updatedCount: number;
  deletedCount: number;
  deleted: StoredRule[];
  jobId?: number;
}

/** Edits a project's rules under its lock: all of the edit is saved, or none. */
export async function saveRules(
  { database, cascades }: { database: Database; cascades: ProjectCascades },
  { projectId, author, regroup }: Saving,
  edit: (saved: StoredRule[]) => Edited,
): Promise<RuleChange> {
  const { cascade: before } = await cascades.current(projectId);
  const change = await database.writeProject(projectId, async (transaction) => {
    const saved = await listRules(transaction, projectId);
    const { entries, subjects } = edit(saved);
    enforceRuleCount(entries.length);
    // A file may name a group that is gone or is another project's, or a number yet to be given out.
    const targets = await findGroupStates(
      transaction,
      entries.flatMap(({ groupId }) => groupId ?? []),
    );
    const owned = entries.map((entry) =>
      targets.get(entry.groupId ?? 0)?.projectId === projectId
        ? entry
        : { ...entry, groupId: null },
    );
    const counts = await writeRuleList(transaction, saved, owned, author);
    const after = await listRules(transaction, projectId);
    return {
      ...counts,
      deleted: deletedFrom(saved, entries),
      rules: subjects.flatMap((subject) => after[entries.indexOf(subject)] ?? []),
      jobId: regroup ? await startRegrouping(transaction, author) : undefined,
    };
  });
  const { cascade: after } = await cascades.current(projectId);
  await renewTitles(database, projectId, after, 'rules');
  if (!regroup) await openJoinedGroups(database, projectId, { before, after }, author);
  return change;
}

export function deletedFrom(saved: StoredRule[], entries: RuleEntry[]): StoredRule[] {
  const kept = new Set(entries.map(({ id }) => id));
  return saved.filter(({ id }) => !kept.has(id));
}

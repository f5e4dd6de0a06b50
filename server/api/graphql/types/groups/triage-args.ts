import type { ArgBuilder } from '@pothos/core';
import { z } from 'zod';
import { storableText } from '../../../../engine/event/text.js';
import { enforceLimit } from '../../../../lib/limits.js';
import { Refusal } from '../../../../lib/refusal.js';
import { displayName, validate } from '../../../../lib/validate.js';
import type { ProjectTransaction } from '../../../../store/db/database.js';
import type { Author } from '../../../../store/groups/activity.js';
import { findGroupStates } from '../../../../store/groups/group-states.js';
import { demand, type Permission } from '../../../access/principal.js';
import type { Context } from '../../context.js';
import type { Types } from '../connection.js';
import { notFound, rowIdOf } from '../ids.js';

const noteText = z.string().trim().max(10_000).transform(storableText);

export function groupIdArg(arg: ArgBuilder<Types>) {
  return arg.id({ required: true, description: 'The id of the group.' });
}

export function groupIdsArg(arg: ArgBuilder<Types>) {
  return arg.idList({ required: true, description: 'Up to 1,000 ids.' });
}

export function authorArgs(arg: ArgBuilder<Types>) {
  return {
    by: arg.string({
      description:
        "Who does this; the viewer's name by default. The log also records who really did.",
    }),
    note: arg.string({ description: 'A note for the activity log.' }),
  };
}

export function authorOf(
  { principal }: Context,
  { by, note }: { by?: string | null; note?: string | null },
): Author {
  return {
    actor: by ? validate(displayName, by, 'by') : principal?.name,
    note: note ? validate(noteText, note, 'note') : undefined,
  };
}

export function rowIdsOf(type: string, written: string[]): number[] {
  enforceLimit('bulkSize', written.length, `${written.length} ids were given`);
  return written.map((id) => {
    const rowId = rowIdOf(type, id);
    if (rowId === undefined) throw notFound(type, id);
    return rowId;
  });
}

/** Checks that the groups exist in one project, for which the caller has the permission. */
export async function locateGroups(context: Context, written: string[], permission: Permission) {
  const ids = rowIdsOf('Group', written);
  const states = await findGroupStates(context.database, ids);
  const projectIds = ids.map((id, index) => {
    const projectId = states.get(id)?.projectId;
    demand(context.principal, permission, projectId ?? 'any');
    if (projectId === undefined) throw notFound('Group', written[index] ?? '');
    return projectId;
  });
  const [projectId, other] = new Set(projectIds);
  if (projectId === undefined || other !== undefined) {
    throw new Refusal('BAD_INPUT', 'ids: give one or more groups, all of one project.');
  }
  return { projectId, ids };
}

/** Changes groups in one transaction of their project. */
export async function triage<Result>(
  context: Context,
  written: string[],
  work: (transaction: ProjectTransaction, ids: number[]) => Promise<Result>,
): Promise<Result> {
  const { projectId, ids } = await locateGroups(context, written, 'triage');
  return context.database.writeProject(projectId, (transaction) => work(transaction, ids));
}

export function triageOne<Result>(
  context: Context,
  written: string,
  work: (transaction: ProjectTransaction, id: number) => Promise<Result>,
): Promise<Result> {
  return triage(context, [written], (transaction, [id = 0]) => work(transaction, id));
}

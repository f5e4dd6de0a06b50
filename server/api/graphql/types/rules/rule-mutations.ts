import type { ArgBuilder } from '@pothos/core';
import { nameAfterEdit, twinOf, withAdded } from '../../../../features/rules/edit-rules.js';
import { withImported } from '../../../../features/rules/import-rules.js';
import { saveRules, type Edited, type RuleChange } from '../../../../features/rules/save-rules.js';
import {
  checkDraft,
  draftOf,
  enforceRuleCount,
  entryOf,
  readRuleText,
} from '../../../../projects/rule-entries.js';
import { present } from '../../../../store/db/session.js';
import { findRules, type StoredRule } from '../../../../store/projects/rules.js';
import { demand, may } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import type { Types } from '../connection.js';
import { notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { JobType } from '../projects/job.js';
import { RuleDraftType, RuleFormatType, RuleType } from './rule.js';
import { draftsFrom, ruleAmong, RuleChangesInput, RuleInput, targetsIn } from './rule-input.js';

const RuleChangeType = builder.objectRef<RuleChange>('RuleChange').implement({
  description: 'A saved change to rules. It holds from the next error on.',
  fields: (t) => ({
    rules: t.expose('rules', {
      type: [RuleType],
      description: 'The rules that were created, updated, moved or imported.',
    }),
    addedCount: t.exposeInt('addedCount', { description: 'How many rules are new.' }),
    updatedCount: t.exposeInt('updatedCount', { description: 'How many were edited.' }),
    deletedCount: t.exposeInt('deletedCount', { description: 'How many were deleted.' }),
    deleted: t.field({
      type: [RuleDraftType],
      description: 'The rules that were deleted.',
      resolve: ({ deleted }) => deleted.map(draftOf),
    }),
    job: t.expose('jobId', {
      type: JobType,
      nullable: true,
      description: 'The regrouping, if one was asked for.',
    }),
  }),
});

const regroupArg = (arg: ArgBuilder<Types>) =>
  arg.boolean({ description: 'Whether to regroup the stored errors too, in the background.' });

const idArg = (arg: ArgBuilder<Types>) =>
  arg.id({ required: true, description: 'The id of the rule.' });

function save(
  context: Context,
  projectId: number,
  regroup: boolean | null | undefined,
  edit: (saved: StoredRule[]) => Edited,
): Promise<RuleChange> {
  const saving = { projectId, author: present(context.principal).name, regroup: !!regroup };
  return saveRules(context, saving, edit);
}

/** Gives the project of the rule, if the caller may change it. */
async function projectOfRule({ database, principal }: Context, written: string): Promise<number> {
  const [rule] = (await findRules(database, [rowIdOf('Rule', written) ?? 0])).values();
  if (!rule || !may(principal, 'read', rule.projectId)) throw notFound('Rule', written);
  demand(principal, 'administer', rule.projectId);
  return rule.projectId;
}

builder.mutationFields((t) => ({
  createRule: t.field({
    type: RuleChangeType,
    description: 'Adds a rule. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      input: t.arg({ type: RuleInput, required: true, description: 'The rule.' }),
      before: t.arg.id({ description: 'The rule to put it ahead of. By default it goes last.' }),
      unlessSaved: t.arg.boolean({
        description:
          'Whether to add nothing if just this rule is saved, so that it is safe to send again.',
      }),
      regroup: regroupArg(t.arg),
    },
    async resolve(_root, { project, input, before, unlessSaved, regroup }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const drafts = await draftsFrom(context.database, projectId, [input], () => 'input');
      return save(context, projectId, regroup, (saved) => {
        const twin = unlessSaved && twinOf(saved, present(drafts[0]));
        if (twin) return { entries: saved, subjects: [twin] };
        return withAdded(saved, drafts, before ? ruleAmong(saved, before) : undefined);
      });
    },
  }),
  updateRule: t.field({
    type: RuleChangeType,
    description: 'Edits, disables or enables a rule. It needs an admin token.',
    args: {
      id: idArg(t.arg),
      input: t.arg({ type: RuleChangesInput, required: true, description: 'The changes.' }),
      regroup: regroupArg(t.arg),
    },
    async resolve(_root, { id, input, regroup }, context) {
      const projectId = await projectOfRule(context, id);
      const [groupId] = await targetsIn(context.database, projectId, [input.groupId]);
      return save(context, projectId, regroup, (saved) => {
        const rule = ruleAmong(saved, id);
        const old = draftOf(rule);
        const draft = {
          name: input.name ?? old.name,
          format: input.format ?? old.format,
          source: input.source ?? old.source,
          enabled: input.enabled ?? old.enabled,
          drop: input.drop ?? old.drop,
          note: input.note === undefined ? old.note : (input.note ?? undefined),
          groupId: input.groupId === undefined ? old.groupId : groupId,
        };
        const entry = {
          ...entryOf(checkDraft({ ...draft, name: nameAfterEdit(rule, draft) }, 'input')),
          id: rule.id,
        };
        return { entries: saved.map((one) => (one === rule ? entry : one)), subjects: [entry] };
      });
    },
  }),
  deleteRule: t.field({
    type: RuleChangeType,
    description: 'Deletes a rule. Its groups stay until a regrouping. It needs an admin token.',
    args: { id: idArg(t.arg), regroup: regroupArg(t.arg) },
    resolve: async (_root, { id, regroup }, context) =>
      save(context, await projectOfRule(context, id), regroup, (saved) => ({
        entries: saved.toSpliced(ruleAmong(saved, id).position, 1),
        subjects: [],
      })),
  }),
  reorderRules: t.field({
    type: RuleChangeType,
    description: 'Puts these rules first, and the rest after them. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      ids: t.arg.idList({ required: true, description: 'The rules, in their new order.' }),
      regroup: regroupArg(t.arg),
    },
    async resolve(_root, { project, ids, regroup }, context) {
      const projectId = await projectFor(context, project, 'administer');
      enforceRuleCount(ids.length);
      return save(context, projectId, regroup, (saved) => {
        const subjects = [...new Set(ids.map((id) => ruleAmong(saved, id)))];
        return { entries: [...new Set([...subjects, ...saved])], subjects };
      });
    },
  }),
  importRules: t.field({
    type: RuleChangeType,
    description:
      'Saves all the rules of a file, or none. One that is saved already is updated, not added again. ' +
      'It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      text: t.arg.string({ required: true, description: 'The text of the file.' }),
      format: t.arg({ type: RuleFormatType, description: 'By default it is detected.' }),
      replaceAll: t.arg.boolean({ description: 'Whether to delete the rules that it lacks.' }),
      regroup: regroupArg(t.arg),
    },
    async resolve(_root, { project, text, format, replaceAll, regroup }, context) {
      const projectId = await projectFor(context, project, 'administer');
      const drafts = readRuleText(text, format ?? undefined, 'text');
      return save(context, projectId, regroup, (saved) =>
        withImported(saved, drafts, !!replaceAll),
      );
    },
  }),
}));

import { nameAfterEdit, withAdded } from '../../../../features/rules/edit-rules.js';
import { withImported } from '../../../../features/rules/import-rules.js';
import {
  MOST_EXAMPLES,
  previewRules,
  type Example,
  type Matches,
  type RulePreview,
} from '../../../../features/rules/preview-rules.js';
import type { Edited } from '../../../../features/rules/save-rules.js';
import { Refusal } from '../../../../lib/refusal.js';
import { draftOf, entryOf, readRuleText } from '../../../../projects/rule-entries.js';
import { listRules } from '../../../../store/projects/rules.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { pageSize } from '../connection.js';
import { lastArg, PreviewType, sampleSize } from '../groups/regroup.js';
import { projectArg } from '../project-arg.js';
import { OccurrenceType } from '../refs.js';
import { RuleDraftType, RuleFormatType } from './rule.js';
import { draftsFrom, ruleAmong, RuleInput } from './rule-input.js';

const ExampleType = builder.objectRef<Example>('RuleExample').implement({
  description: 'A stored error, and what the rules would make of it.',
  fields: (t) => ({
    occurrence: t.expose('occurrenceId', {
      type: OccurrenceType,
      nullable: true,
      description: 'The error as it is now.',
    }),
    title: t.exposeString('title', { description: 'The title that its key would have.' }),
    groupedUrl: t.exposeString('groupedUrl', {
      nullable: true,
      description: 'Its URL as it would be grouped.',
    }),
    captures: t.field({
      type: 'JSON',
      description: 'What placeholders would capture, by name.',
      resolve: ({ captures }) => captures ?? {},
    }),
  }),
});

const MatchesType = builder.objectRef<Matches>('RuleMatches').implement({
  description: 'Some of the examined errors.',
  fields: (t) => ({
    count: t.expose('count', { type: 'Count', description: 'How many they are.' }),
    groupCount: t.int({
      description: 'How many groups they are in now.',
      resolve: ({ groupIds }) => groupIds.size,
    }),
    examples: t.field({
      type: [ExampleType],
      description: 'A few of them, from different groups where possible.',
      args: {
        first: t.arg.int({ defaultValue: 3, description: `How many: ${MOST_EXAMPLES} at most.` }),
      },
      resolve: ({ examples }, { first }) => examples.slice(0, pageSize(first)),
    }),
  }),
});

const TrialType = builder.objectRef<RulePreview['rules'][number]>('RuleTrial').implement({
  description: 'What one of the previewed rules would match.',
  fields: (t) => ({
    rule: t.field({
      type: RuleDraftType,
      description: 'The rule.',
      resolve: ({ rule }) => draftOf(rule),
    }),
    matches: t.expose('matches', {
      type: MatchesType,
      description:
        'The errors that it would act on. Those that an earlier rule takes are left out.',
    }),
  }),
});

const RulePreviewType = builder.objectRef<RulePreview>('RulePreview').implement({
  description: 'What unsaved rules would do to the latest errors.',
  fields: (t) => ({
    rules: t.expose('rules', { type: [TrialType], description: 'Each given rule, in order.' }),
    dropped: t.expose('dropped', {
      type: MatchesType,
      description: 'The errors that would be dropped if they came now. Stored ones never are.',
    }),
    deleted: t.field({
      type: [RuleDraftType],
      description: 'The saved rules that would be deleted.',
      resolve: ({ deleted }) => deleted.map(draftOf),
    }),
    areRulesOff: t.exposeBoolean('areRulesOff', {
      description: 'Whether the `rules` plugin is disabled, so that no rule matches.',
    }),
    regrouping: t.expose('regrouping', {
      type: PreviewType,
      description: 'The groups that would merge or split.',
    }),
  }),
});

builder.queryField('previewRules', (t) =>
  t.field({
    type: RulePreviewType,
    description:
      'Runs unsaved rules, along with the saved ones, over the latest errors. ' +
      'It changes nothing, and needs a write token.',
    args: {
      project: projectArg(t.arg),
      text: t.arg.string({ description: 'Rules as the text of a file, as for `importRules`.' }),
      format: t.arg({ type: RuleFormatType, description: 'That of `text`; detected by default.' }),
      drafts: t.arg({
        type: [RuleInput],
        description: 'Rules one by one, as for `createRule`. They follow `text`.',
      }),
      before: t.arg.id({
        description: 'The saved rule to put `drafts` ahead of. By default they go last.',
      }),
      replace: t.arg.id({ description: 'The saved rule whose place they take.' }),
      replaceAll: t.arg.boolean({ description: 'Whether they take the place of all saved rules.' }),
      last: lastArg(t.arg),
    },
    async resolve(
      _root,
      { project, text, format, drafts, before, replace, replaceAll, last },
      context,
    ) {
      const { database, cascades } = context;
      const projectId = await projectFor(context, project, 'triage');
      if (replace && replaceAll) {
        throw new Refusal('BAD_INPUT', 'Give `replace` or `replaceAll`, not both.');
      }
      const inFile = text ? readRuleText(text, format ?? undefined, 'text') : [];
      const given = await draftsFrom(
        database,
        projectId,
        drafts ?? [],
        (place) => `drafts[${place}]`,
      );
      const saved = await listRules(database, projectId);
      const preview = (edited: Edited) =>
        previewRules(database, cascades, { projectId, last: sampleSize(last), saved }, edited);
      if (!replace) {
        const imported = withImported(saved, inFile, !!replaceAll);
        const next = before ? ruleAmong(saved, before) : undefined;
        const { entries, subjects } = withAdded(
          imported.entries,
          given,
          imported.entries.find(({ id }) => next && id === next.id),
        );
        return preview({ entries, subjects: [...imported.subjects, ...subjects] });
      }
      const replaced = ruleAmong(saved, replace);
      // As in `updateRule`, null takes the rule's group away.
      const kept =
        inFile.length === 0 && drafts?.[0]?.groupId === null
          ? { ...replaced, groupId: null }
          : replaced;
      const subjects = [...inFile, ...given].map((draft, place) =>
        place === 0
          ? entryOf({ ...draft, name: nameAfterEdit(replaced, draft) }, kept)
          : entryOf(draft),
      );
      return preview({
        entries: saved.flatMap((rule) => (rule === replaced ? subjects : [rule])),
        subjects,
      });
    },
  }),
);

// A preview and a save make their edits here, so that the two cannot differ.
import type { RuleDraft } from '../../../plugins/rules/index.js';
import { headline } from '../../engine/grouping/headline.js';
import { entryOf } from '../../projects/rule-entries.js';
import type { RuleEntry } from '../../store/projects/rules.js';
import type { Edited } from './save-rules.js';

/** Adds the drafts ahead of a rule, or else last. */
export function withAdded(rules: RuleEntry[], drafts: RuleDraft[], next?: RuleEntry): Edited {
  const subjects = drafts.map((draft) => entryOf(draft));
  return {
    entries: rules.toSpliced(next ? rules.indexOf(next) : rules.length, 0, ...subjects),
    subjects,
  };
}

/** The rule that is just what this draft would become. */
export function twinOf(rules: RuleEntry[], draft: RuleDraft): RuleEntry | undefined {
  const { id: _id, ...wanted } = entryOf(draft);
  const fields = Object.keys(wanted) as (keyof typeof wanted)[];
  return rules.find((rule) => fields.every((field) => rule[field] === wanted[field]));
}

/** A rule that was imported with no name is named by its text, and goes on being so. */
export function nameAfterEdit(old: RuleEntry, { name, source }: RuleDraft): string {
  return name === old.name && old.name === headline(old.source) ? source : name;
}

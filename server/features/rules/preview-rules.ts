import { previewRegrouping, type Preview } from '../../groups/regroup/preview.js';
import type { ProjectCascades } from '../../projects/project-cascades.js';
import { enforceRuleCount, rulesOf } from '../../projects/rule-entries.js';
import { present, type Session } from '../../store/db/session.js';
import type { RuleEntry, StoredRule } from '../../store/projects/rules.js';
import { deletedFrom, type Edited } from './save-rules.js';

export const MOST_EXAMPLES = 10;

export interface Example {
  occurrenceId: number;
  title: string;
  groupedUrl?: string;
  captures?: Record<string, string>;
}

/** The examined errors that one rule would match, or that would be dropped. */
export class Matches {
  count = 0;
  readonly groupIds = new Set<number>();
  /** Each is from another group while there is room for that, as those show a rule's reach. */
  readonly #firsts: Example[] = [];
  readonly #others: Example[] = [];

  add(groupId: number, example: Example): void {
    const list = this.groupIds.has(groupId) ? this.#others : this.#firsts;
    if (list.length < MOST_EXAMPLES) list.push(example);
    this.groupIds.add(groupId);
    this.count += 1;
  }

  get examples(): Example[] {
    return [...this.#firsts, ...this.#others].slice(0, MOST_EXAMPLES);
  }
}

export interface RulePreview {
  rules: { rule: RuleEntry; matches: Matches }[];
  dropped: Matches;
  deleted: RuleEntry[];
  areRulesOff: boolean;
  regrouping: Preview;
}

/** What the edited rules would make of the latest errors. Nothing is changed. */
export async function previewRules(
  session: Session,
  cascades: ProjectCascades,
  { projectId, last, saved }: { projectId: number; last: number; saved: StoredRule[] },
  { entries, subjects }: Edited,
): Promise<RulePreview> {
  enforceRuleCount(entries.length);
  const rules = rulesOf(entries);
  const tried = subjects.map((rule) => ({ rule, matches: new Matches() }));
  const byId = new Map(
    tried.map(({ rule, matches }) => [present(rules[entries.indexOf(rule)]).id, matches]),
  );
  const dropped = new Matches();
  const cascade = await cascades.trial(projectId, rules);
  const regrouping = await previewRegrouping(session, projectId, cascade, last, (rekeyed) => {
    const { occurrence, key } = rekeyed;
    const { ruleIds = [], ...marks } = key.marks ?? {};
    const example = { ...marks, occurrenceId: occurrence.id, title: key.title };
    for (const id of ruleIds) byId.get(id)?.add(occurrence.groupId, example);
    if (key.isDropped) dropped.add(occurrence.groupId, example);
  });
  const areRulesOff = !cascade.plugins.some(
    ({ plugin, enabled }) => plugin.name === 'rules' && enabled,
  );
  return { rules: tried, dropped, deleted: deletedFrom(saved, entries), areRulesOff, regrouping };
}

import { JsonValue } from './formats/json-value.js';
import type { RuleDraft, RuleFormat } from './rule.js';
import { failIn } from './syntax-error.js';

/** Writes Sheaf's own format, which holds everything, or the file of one other format. */
export function writeRules(rules: RuleDraft[], format?: RuleFormat): string {
  if (!format) return json({ rules: rules.map(exported) });
  const misfits = rules.flatMap((rule) => {
    const reason = whyUnfit(rule, format);
    return reason ? [`${JSON.stringify(rule.name)} ${reason}`] : [];
  });
  if (misfits.length > 0)
    throw new Error(`A ${format} file cannot hold every rule: ${misfits.join('; ')}.`);
  if (format === 'vij') return json(rules.map(objectOf));
  if (format !== 'gurulu') return rules.map(linesOf).join('');
  // The rules may have been reordered since their priorities were written.
  return json({ rules: rules.map((rule, index) => ({ ...objectOf(rule), priority: index + 1 })) });
}

function exported({ name, format, source, note, enabled, drop, groupId }: RuleDraft): RuleDraft {
  return { name, format, source, note, enabled, drop, groupId };
}

function whyUnfit(rule: RuleDraft, format: RuleFormat): string | undefined {
  if (rule.format !== format) return `is a ${rule.format} rule`;
  if (rule.enabled === false) return 'is disabled';
  if (rule.drop) return 'drops errors';
  if (rule.groupId !== undefined) return 'targets a group';
  return rule.source.trimStart().startsWith('#') ? 'would be read as a comment' : undefined;
}

function objectOf({ name, source }: RuleDraft): object {
  return Object.assign({ name }, JsonValue.parse(source, failIn(source)).toJSON(), { name });
}

function linesOf({ note, source }: RuleDraft): string {
  const comments = note ? note.split(/\r\n?|\n/).map((line) => `# ${line}`.trim()) : [];
  return [...comments, source.trim(), ''].join('\n');
}

function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

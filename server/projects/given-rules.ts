import { z } from 'zod';
import { RULE_FORMATS, type Rule, type RuleDraft } from '../../plugins/rules/index.js';
import { isRecord } from '../engine/event/json.js';
import { messageOf, Refusal } from '../lib/refusal.js';
import { validate } from '../lib/validate.js';
import { enforceRuleCount, readRuleText } from './rule-entries.js';

const ruleText = z.strictObject({ text: z.string(), format: z.enum(RULE_FORMATS).optional() });

/** Reads the rules that a program gives: the texts of files, or what JSON files would hold. */
export function givenRules(given: unknown, subject: string): Rule[] {
  const drafts = Array.isArray(given) ? readList(given, subject) : readEntry(given, subject);
  enforceRuleCount(drafts.length);
  return drafts.map((draft, place) => ({ ...draft, id: place + 1 }));
}

function readList(entries: unknown[], subject: string): RuleDraft[] {
  const drafts = entries.flatMap((entry, index) => readEntry(entry, `${subject}[${index}]`));
  // Read alone, a bad rule is named by its place. Read together, priorities order them.
  return entries.every(isOneRule)
    ? readRuleText(jsonOf(entries, subject), undefined, subject)
    : drafts;
}

function isOneRule(entry: unknown): boolean {
  return isRecord(entry) && !['text', 'rules', 'groupingRules'].some((name) => name in entry);
}

function readEntry(entry: unknown, subject: string): RuleDraft[] {
  if (typeof entry === 'string') return readRuleText(entry, undefined, subject);
  if (typeof entry !== 'object' || entry === null || ArrayBuffer.isView(entry))
    throw new Refusal('BAD_INPUT', `${subject}: use the text of a file of rules, or a rule.`);
  if (!('text' in entry)) return readRuleText(jsonOf(entry, subject), undefined, subject);
  const { text, format } = validate(ruleText, entry, subject);
  return readRuleText(text, format, subject);
}

function jsonOf(value: object, subject: string): string {
  try {
    // VIJ's patterns are regular expressions, which JSON holds as "/source/flags".
    return JSON.stringify(value, (_, part: unknown) =>
      part instanceof RegExp ? String(part) : part,
    );
  } catch (thrown) {
    throw new Refusal('BAD_INPUT', `${subject} cannot be written as JSON: ${messageOf(thrown)}`);
  }
}

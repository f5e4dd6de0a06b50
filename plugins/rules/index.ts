export { checkRule } from './compile.js';
export { rulesPlugin } from './plugin.js';
export { readRules } from './read-rules.js';
export { RULE_FORMATS, type Rule, type RuleDraft, type RuleFormat } from './rule.js';
export { RuleSyntaxError } from './syntax-error.js';
export { RULE_TEMPLATES } from './templates.js';
export { writeRules } from './write-rules.js';

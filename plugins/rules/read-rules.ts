import { compileRule } from './compile.js';
import { compileGurulu } from './formats/gurulu.js';
import { parseJavaScriptLiteral } from './formats/javascript-literal.js';
import { JsonValue } from './formats/json-value.js';
import { MATCHER_NAMES } from './formats/sentry-matchers.js';
import { looksLikeUrl } from './formats/trackjs.js';
import { compileVij } from './formats/vij.js';
import { RULE_FORMATS, type RuleDraft, type RuleFormat } from './rule.js';
import { failIn, type Fail } from './syntax-error.js';

const LONGEST_NAME = 200;

/** Rules that are copied from a manual or a ticket often bring their Markdown fence along. */
const FENCE = /^[ \t]*```[^`$\n]*$/gm;
const LEADING_COMMENTS = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*/;
/** A Sentry caller and a message such as "[Vue warn]" start with a bracket too. */
const JSON_START = /^(?:\{|\[\s*(?:[{\]/]|$))/;
const SCRIPT_START =
  /^(?:export\s+(?:const|let|var|default)\b|(?:const|let|var)\s+\w+\s*[:=]|module\.exports\s*=)/;
const FIRST_KEY = /^(?:\[\s*)?!?"?([\w.-]+)"?:\S/;
const ACTION =
  /\s(?:[v^]?[+-](?:app|group)\b|(?:max-frames|min-frames|invert-stacktrace|category)\s*=)/;

/** Reads a whole file, in the order that its rules run, or throws a RuleSyntaxError. */
export function readRules(written: string, format?: RuleFormat): RuleDraft[] {
  const text = written
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(FENCE, '');
  const fail = failIn(text);
  if (text.trim() === '') return [];
  if (format && format !== 'gurulu' && format !== 'vij') return readLines(text, format, fail);
  const start = text.replace(LEADING_COMMENTS, '');
  if (SCRIPT_START.test(start)) return readJson(parseJavaScriptLiteral(text, fail), format);
  if (!format && !JSON_START.test(start)) return readLines(text, undefined, fail);
  const hasBareKeys = /^[[\s]*\{\s*[a-z]\w*\s*:/i.test(start);
  const root = hasBareKeys ? parseJavaScriptLiteral(text, fail) : JsonValue.parse(text, fail);
  return readJson(root, format);
}

function readLines(text: string, given: RuleFormat | undefined, fail: Fail): RuleDraft[] {
  const drafts: RuleDraft[] = [];
  let comments: string[] = [];
  for (const { 0: line, index } of text.matchAll(/[^\n]*\n?/g)) {
    const source = line.trim();
    if (source.startsWith('#')) {
      comments.push(source.replace(/^#+ ?/, ''));
      continue;
    }
    if (source) {
      const start = index + line.indexOf(source);
      const format = given ?? formatOfLine(source) ?? fail(start, NO_FORMAT);
      const draft: RuleDraft = { name: nameFrom(source), format, source };
      compileRule(draft, (offset, expected) => fail(start + offset, expected));
      const note = comments.join('\n').trim();
      drafts.push(note ? { ...draft, note } : draft);
    }
    comments = [];
  }
  return drafts;
}

const NO_FORMAT =
  'a Sentry rule such as "error.type:Timeout -> timeouts", or a TrackJS pattern with a ${placeholder}';

/** Any text is a valid TrackJS pattern, so a line is one only if it has a placeholder and no sign of Sentry. */
function formatOfLine(line: string): RuleFormat | undefined {
  const unquoted = line.replace(/"(?:\\.|[^"\\])*"?/g, (text) =>
    /^".*"$/.test(text) ? '""' : text,
  );
  const [hasArrow, hasAction] = [/(?:\s|")->/.test(unquoted), ACTION.test(unquoted)];
  const key = FIRST_KEY.exec(line)?.[1];
  const isMatcher =
    key !== undefined && (MATCHER_NAMES.includes(key) || /^(?:tags|error|stack)\./.test(key));
  const hasPlaceholder = line.includes('${');
  if (
    hasPlaceholder &&
    !isMatcher &&
    !(key && (hasArrow || hasAction)) &&
    !isSpacedMatcher(line, hasArrow || hasAction)
  )
    return looksLikeUrl(line) ? 'trackjs-url' : 'trackjs-message';
  if (hasArrow) return 'sentry-fingerprint';
  if (hasAction || /\s[v^]?[+-][a-z]+$/.test(unquoted)) return 'sentry-stack';
  return key === undefined ? undefined : 'sentry-fingerprint';
}

/** A stray space after the colon, as in `error.value: "${x}" -> y`. */
function isSpacedMatcher(line: string, hasEffect: boolean): boolean {
  return hasEffect && MATCHER_NAMES.includes(/^!?([\w.]+)/.exec(line)?.[1] ?? '');
}

function readJson(root: JsonValue, format: RuleFormat | undefined): RuleDraft[] {
  const list = root.isList ? root : (root.optional('rules') ?? root.optional('groupingRules'));
  return (list?.items() ?? [root])
    .map((rule) => ({
      draft: draftOf(rule, format),
      priority: rule.optional('priority')?.number() ?? Number.MAX_VALUE,
    }))
    .sort((a, b) => a.priority - b.priority)
    .map(({ draft }) => draft);
}

function draftOf(rule: JsonValue, given: RuleFormat | undefined): RuleDraft {
  if (!given && (rule.optional('source') ?? rule.optional('format'))) return exportedDraftOf(rule);
  const format =
    given ?? ((rule.optional('mergeInto') ?? rule.optional('pattern')) ? 'vij' : 'gurulu');
  (format === 'vij' ? compileVij : compileGurulu)(rule);
  const value = rule.required(format === 'vij' ? 'mergeInto' : 'fingerprint').text();
  const name = nameFrom(rule.optional('name')?.text().trim() || value);
  return { name, format, source: JSON.stringify(rule) };
}

function exportedDraftOf(rule: JsonValue): RuleDraft {
  rule.allowOnly(['name', 'format', 'source', 'note', 'enabled', 'drop', 'groupId']);
  const source = rule.required('source');
  const draft: RuleDraft = {
    name: rule.optional('name')?.filledText() ?? nameFrom(source.text()),
    format: rule.required('format').choice(RULE_FORMATS),
    source: source.text(),
  };
  const extras = {
    note: rule.optional('note')?.text(),
    enabled: rule.optional('enabled')?.boolean(),
    drop: rule.optional('drop')?.boolean(),
    groupId: rule.optional('groupId')?.number(),
  };
  Object.assign(
    draft,
    Object.fromEntries(Object.entries(extras).filter(([, value]) => value !== undefined)),
  );
  compileRule(draft, (offset, expected) =>
    source.fail(`${expected} (at character ${offset + 1} of this source)`),
  );
  return draft;
}

function nameFrom(text: string): string {
  return text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1).toWellFormed()}…` : text;
}

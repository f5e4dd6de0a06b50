import {
  definePlugin,
  expandVariables,
  resolveFingerprint,
  type ErrorEvent,
  type Marks,
  type Plugin,
  type PluginContext,
  type Shaping,
} from 'sheaf/plugin';
import { compileRule } from './compile.js';
import { composerFor } from './evaluate/compose.js';
import { matchesError } from './evaluate/match.js';
import { shapeFrames } from './evaluate/shape-frames.js';
import { Shortlist } from './evaluate/shortlist.js';
import type { Effect, Logic } from './model.js';
import type { Rule } from './rule.js';

interface Compiled extends Logic {
  rule: Rule;
}

/** Throws a RuleSyntaxError for a rule that `checkRule` refuses. */
export function rulesPlugin(rules: Rule[] = []): Plugin {
  const compiled = rules
    .filter(({ enabled }) => enabled !== false)
    .map((rule): Compiled => ({ ...compileRule(rule), rule }));
  const shortlist = new Shortlist(compiled);
  const composed = composerFor(compiled.map(({ rule }) => rule.source));
  // Shaping changes no text, so one search serves both hooks.
  let last: { handedOn: ErrorEvent; error: ErrorEvent; candidates: Compiled[] } | undefined;

  const shape: Plugin['shape'] = (given, context) => {
    const error = composed(given);
    const candidates = shortlist.for(error);
    const shaped = shapingOf(candidates, error);
    const shaping = overrulingSender(candidates, shaped?.error ?? error, context, shaped);
    last = { handedOn: shaping?.error ?? given, error: shaping?.error ?? error, candidates };
    return shaping;
  };
  const key: Plugin['key'] = (given, context) => {
    const seen = last?.handedOn === given ? last : undefined;
    const error = seen?.error ?? composed(given);
    const first = firstKeying(seen?.candidates ?? shortlist.for(error), error);
    return first ? verdictOf(first, error, context) : { pass: 'No rule matched.' };
  };
  return definePlugin({
    name: 'rules',
    version: 2,
    description: "Applies the project's rules: Gurulu, Sentry, TrackJS and VIJ.",
    ...(compiled.length > 0 && { shape }),
    ...(compiled.some(isKeying) && { key }),
  });
}

function isKeying({ effect }: Compiled): boolean {
  return effect.kind === 'fingerprint' || effect.kind === 'message';
}

function firstKeying(candidates: Compiled[], error: ErrorEvent): Compiled | undefined {
  return candidates.find((each) => isKeying(each) && matchesError(each.conditions, error));
}

/** A rule's `{{ default }}` is the automatic key, so later plugins must not see the sender's. */
function overrulingSender(
  candidates: Compiled[],
  error: ErrorEvent,
  context: PluginContext,
  shaped: Shaping | undefined,
): Shaping | undefined {
  if ((error.fingerprint ?? error.groupKey) === undefined) return shaped;
  const first = firstKeying(candidates, error);
  if (first?.effect.kind !== 'fingerprint') return shaped;
  if (!resolveFingerprint(first.effect.values, error, context).refinesDefault) return shaped;
  const reason = `${named([first.rule])} sets the sender's fingerprint aside.`;
  return {
    ...shaped,
    error: { ...error, fingerprint: undefined, groupKey: undefined },
    reason: shaped ? `${shaped.reason} ${reason}` : reason,
  };
}

function shapingOf(candidates: Compiled[], error: ErrorEvent): Shaping | undefined {
  const frameRules = candidates.filter(({ effect }) => effect.kind === 'frames');
  const frames = frameRules.length > 0 ? shapeFrames(frameRules, error) : undefined;
  const url = candidates.find(
    ({ effect, conditions }) => effect.kind === 'url' && matchesError(conditions, error),
  );
  const applied = [...(frames?.matched ?? []), ...(url ? [url] : [])].map(({ rule }) => rule);
  if (applied.length === 0) return undefined;
  return {
    error: frames?.error,
    groupedUrl: url?.effect.kind === 'url' ? url.effect.rewrite.text : undefined,
    captures: url && capturesOf(url.effect, error),
    ruleIds: applied.map(({ id }) => id),
    reason: `${named(applied)} matched.`,
  };
}

function verdictOf({ rule, effect }: Compiled, error: ErrorEvent, context: PluginContext) {
  const { id, groupId } = rule;
  const marks: Marks = { ruleIds: [id], captures: capturesOf(effect, error) };
  const matched = `${named([rule])} matched`;
  if (rule.drop) return { ...marks, drop: `${matched}, and drops the error.` };
  const key = keyOf(rule, effect, error, context);
  if (groupId !== undefined) {
    // A key of its own, because the rule's fingerprint may have a group already.
    const reason = `${matched}, and sends the error to group ${groupId}.`;
    return { ...marks, parts: [`group ${groupId}`], groupId, title: key.title, reason };
  }
  if (key.parts.length === 0 && !key.title)
    return { ...marks, pass: `${matched}, and keeps the default grouping.` };
  return Object.assign(marks, key, { namespace: 'fingerprint', reason: `${matched}.` });
}

function keyOf(rule: Rule, effect: Effect, error: ErrorEvent, context: PluginContext) {
  if ('rewrite' in effect) return { parts: [effect.rewrite.text], title: effect.rewrite.text };
  if (effect.kind === 'frames') return { parts: [] };
  const title = effect.isTitledByName
    ? rule.name
    : effect.title && expandVariables(effect.title, error, context);
  const { parts, refinesDefault } = resolveFingerprint(effect.values, error, context);
  return { parts, refinesDefault, title: title || undefined };
}

function capturesOf(effect: Effect, error: ErrorEvent): Record<string, string> | undefined {
  if (!('rewrite' in effect)) return undefined;
  const text = effect.field.read(error, error, {}).find((each) => effect.rewrite.test(each));
  const captures = text === undefined ? undefined : effect.rewrite.capture(text);
  return captures && Object.keys(captures).length > 0 ? captures : undefined;
}

function named(rules: Rule[]): string {
  return `${rules.length > 1 ? 'Rules' : 'Rule'} ${rules.map(({ name }) => `“${name}”`).join(', ')}`;
}

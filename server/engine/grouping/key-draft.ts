import { messageOf } from '../../lib/refusal.js';
import type { ErrorEvent } from '../event/error-event.js';
import type { Answer } from './batch-plugin.js';
import { checkResult, checkVerdict } from './check-verdict.js';
import { isRecord } from '../event/json.js';
import { headline } from './headline.js';
import type { Step } from './key.js';
import type { KeyVerdict, Marks, Plugin, PluginContext } from './plugin.js';

export interface Stage {
  plugin: Plugin;
  context: PluginContext;
}

export interface Decision {
  plugin: Pick<Plugin, 'name' | 'version'>;
  verdict: KeyVerdict;
}

/** Hears of each answer that a plugin gives. */
export type Observer = (step: Step, answer: Answer) => void;

/** What the plugins have said of one error so far. */
export interface KeyDraft {
  /** As they have shaped it. */
  error: ErrorEvent;
  unshaped: ErrorEvent;
  steps: Step[];
  marks: Marks[];
  /** Any refinements, then the decision that they refine. */
  decisions: Decision[];
  isDecided: boolean;
  isDropped: boolean;
}

export function newDraft(error: ErrorEvent): KeyDraft {
  return {
    error,
    unshaped: error,
    steps: [],
    marks: [],
    decisions: [],
    isDecided: false,
    isDropped: false,
  };
}

export function stepOf(
  { name, version }: Decision['plugin'],
  outcome: Step['outcome'],
  reason: string | undefined,
): Step {
  return { plugin: name, version, outcome, reason };
}

export function reasonFor(thrown: unknown): string {
  try {
    const isPlain = isRecord(thrown) && !(thrown instanceof Error);
    return headline(isPlain ? JSON.stringify(thrown) : messageOf(thrown));
  } catch {
    return 'It threw what cannot be read.';
  }
}

export function ask({ plugin, context }: Stage, error: ErrorEvent): Answer {
  const started = performance.now();
  try {
    const verdict = plugin.key?.(error, context) || undefined;
    if (verdict) checkVerdict(verdict);
    return { verdict, ms: performance.now() - started };
  } catch (thrown) {
    return { failure: reasonFor(thrown), ms: performance.now() - started };
  }
}

/** Runs the stage's own `shape` hook, if it has one. */
export function shapeDraft(draft: KeyDraft, { plugin, context }: Stage, observe?: Observer): void {
  try {
    const shaping = plugin.shape?.(draft.error, context);
    if (!shaping) return;
    checkResult(shaping);
    recordShaping(draft, plugin, { shaping });
  } catch (thrown) {
    recordShaping(draft, plugin, { failure: reasonFor(thrown) }, observe);
  }
}

export function recordShaping(
  draft: KeyDraft,
  plugin: Plugin,
  answer: Answer,
  observe?: Observer,
): void {
  const { shaping, failure } = answer;
  const step =
    failure === undefined
      ? stepOf(plugin, shaping ? 'shaped' : 'passed', shaping?.reason)
      : stepOf(plugin, 'failed', failure);
  observe?.(step, { ...answer, isShaping: true });
  if (step.outcome !== 'passed') draft.steps.push(step);
  if (!shaping) return;
  draft.error = shaping.error ?? draft.error;
  draft.marks.push(shaping);
}

function stepFor(plugin: Plugin, { verdict, failure }: Answer): Step {
  if (failure !== undefined) return stepOf(plugin, 'failed', failure);
  if (!verdict) return stepOf(plugin, 'passed', undefined);
  if ('pass' in verdict) return stepOf(plugin, 'passed', verdict.pass);
  if ('drop' in verdict) return stepOf(plugin, 'dropped', verdict.drop);
  return stepOf(plugin, verdict.refinesDefault ? 'refined' : 'keyed', verdict.reason);
}

/** Once the key is decided, an answer only adds to the explanation. */
export function recordAnswer(
  draft: KeyDraft,
  plugin: Plugin,
  answer: Answer,
  observe?: Observer,
): void {
  const step = stepFor(plugin, answer);
  const { verdict } = answer;
  observe?.(step, answer);
  const isOverruled = draft.isDecided && verdict && 'parts' in verdict;
  draft.steps.push(isOverruled ? { ...step, outcome: 'overruled', parts: verdict.parts } : step);
  if (!verdict || draft.isDecided) return;
  draft.marks.push(verdict);
  // A dropped error still gets a key, because one that is stored already must stay in a group.
  if ('drop' in verdict) draft.isDropped = true;
  if ('parts' in verdict) draft.decisions.push({ plugin, verdict });
  draft.isDecided = step.outcome === 'keyed';
}

import { hash } from 'node:crypto';
import type { ErrorEvent, Exception } from '../event/error-event.js';
import { messageOf } from '../refusal.js';
import { defaultCulprit, defaultTitle, headline } from './headline.js';
import type { Key, Step } from './key.js';
import { marksOf } from './marks.js';
import type { KeyVerdict, Marks, Plugin, PluginContext } from './plugin.js';
import { configurePlugins, type ConfiguredPlugin, type GroupingSettings } from './settings.js';

/** Ends every cascade, so that an error is kept even with all plugins off or failing. */
const LAST_RESORT = { name: 'exact-message', version: 1 };

interface Stage {
  plugin: Plugin;
  context: PluginContext;
}

interface Decision {
  plugin: Pick<Plugin, 'name' | 'version'>;
  verdict: KeyVerdict;
}

/** What the plugins have said of one error so far. */
interface Hearing {
  steps: Step[];
  marks: Marks[];
  isDropped: boolean;
}

/** One project's plugins, in order and with their options: it gives every error a key. */
export class Cascade {
  readonly plugins: ConfiguredPlugin[];
  readonly separatesEnvironments: boolean;
  readonly maxGroupSize: number | undefined;
  readonly #stages: Stage[];
  readonly #templates = new WeakMap<Exception, string>();

  constructor(plugins: Plugin[], settings: GroupingSettings) {
    this.plugins = configurePlugins(plugins, settings);
    this.separatesEnvironments = settings.separateEnvironments ?? true;
    this.maxGroupSize = settings.maxGroupSize || undefined;
    const template = (exception: Exception) => this.#templateOf(exception);
    this.#stages = this.plugins
      .filter(({ enabled }) => enabled)
      .map(({ plugin, options }) => ({ plugin, context: { options, template } }));
  }

  keyOf(reported: ErrorEvent): Key {
    const hearing: Hearing = { steps: [], marks: [], isDropped: false };
    const error = this.shape(reported, hearing);
    const decisions = this.#decide(error, hearing);
    const verdicts = decisions.map(({ verdict }) => verdict);
    const { plugin } = decisions[0] ?? { plugin: LAST_RESORT };
    const environment = this.separatesEnvironments ? error.environment : undefined;
    const identity = decisions.map((decision) => [
      decision.verdict.namespace ?? decision.plugin.name,
      decision.verdict.parts,
    ]);
    const title = verdicts.find((verdict) => verdict.title)?.title;
    const culprit = verdicts.find((verdict) => verdict.culprit)?.culprit ?? defaultCulprit(error);
    const sole = verdicts.length === 1 ? verdicts[0] : undefined;
    return {
      hash: hash('sha256', JSON.stringify([environment, identity])).slice(0, 32),
      environment,
      title: headline(title ?? defaultTitle(error, this.#templateOf(error))),
      culprit: culprit && headline(culprit),
      features: sole?.features ?? {
        type: error.type ?? '',
        template: this.#templateOf(error),
        frames: [],
        causes: [],
      },
      isMatchable: sole?.features !== undefined && sole.groupId === undefined,
      targetGroupId: sole?.groupId,
      isDropped: hearing.isDropped,
      marks: marksOf(hearing.marks),
      explanation: {
        plugin: plugin.name,
        version: plugin.version,
        parts: verdicts.flatMap(({ parts }) => parts),
        ignoredFrames: verdicts.flatMap(({ ignoredFrames }) => ignoredFrames ?? []),
        steps: hearing.steps,
      },
    };
  }

  /** As `keyOf`, but it also asks the plugins that come after the one that decides. */
  explain(reported: ErrorEvent): Key {
    const key = this.keyOf(reported);
    const error = this.shape(reported);
    const { steps } = key.explanation;
    const decider = steps.find(({ outcome }) => outcome === 'keyed')?.plugin;
    const place = this.#stages.findIndex(({ plugin }) => plugin.name === decider);
    for (const stage of place < 0 ? [] : this.#stages.slice(place + 1)) {
      if (!stage.plugin.key) continue;
      const { step, verdict } = ask(stage, error);
      steps.push(
        verdict && 'parts' in verdict
          ? { ...step, outcome: 'overruled', parts: verdict.parts }
          : step,
      );
    }
    return key;
  }

  /** The error as the `key` hooks see it. */
  shape(reported: ErrorEvent, hearing?: Hearing): ErrorEvent {
    let error = reported;
    for (const { plugin, context } of this.#stages) {
      try {
        const shaping = plugin.shape?.(error, context);
        if (!shaping) continue;
        error = shaping.error ?? error;
        hearing?.marks.push(shaping);
        hearing?.steps.push(stepOf(plugin, 'shaped', shaping.reason));
      } catch (thrown) {
        hearing?.steps.push(stepOf(plugin, 'failed', headline(messageOf(thrown))));
      }
    }
    return error;
  }

  /** Gives any refinements, then the decision that they refine. */
  #decide(error: ErrorEvent, hearing: Hearing): Decision[] {
    const decisions: Decision[] = [];
    for (const stage of this.#stages) {
      if (!stage.plugin.key) continue;
      const { step, verdict } = ask(stage, error);
      hearing.steps.push(step);
      if (!verdict) continue;
      hearing.marks.push(verdict);
      // A dropped error still gets a key, because one that is stored already must stay in a group.
      if ('drop' in verdict) hearing.isDropped = true;
      if ('parts' in verdict) decisions.push({ plugin: stage.plugin, verdict });
      if (step.outcome === 'keyed') return decisions;
    }
    hearing.steps.push(stepOf(LAST_RESORT, 'keyed', 'No plugin gave a key.'));
    const parts = [error.type ?? '', error.message ?? defaultCulprit(error) ?? ''];
    return [...decisions, { plugin: LAST_RESORT, verdict: { parts } }];
  }

  #templateOf(exception: Exception): string {
    let template = this.#templates.get(exception);
    if (template === undefined) {
      template = this.#askForTemplate(exception) ?? exception.message ?? '';
      this.#templates.set(exception, template);
    }
    return template;
  }

  #askForTemplate(exception: Exception): string | undefined {
    for (const { plugin, context } of this.#stages) {
      try {
        const template = plugin.template?.(exception, context);
        if (typeof template === 'string') return template;
      } catch {
        // The unmasked message makes more groups than needed, but loses no error.
      }
    }
    return undefined;
  }
}

function stepOf(
  { name, version }: Decision['plugin'],
  outcome: Step['outcome'],
  reason: string | undefined,
): Step {
  return { plugin: name, version, outcome, reason };
}

function ask({ plugin, context }: Stage, error: ErrorEvent) {
  try {
    const verdict = plugin.key?.(error, context) ?? undefined;
    if (!verdict) return { step: stepOf(plugin, 'passed', undefined) };
    if ('pass' in verdict) return { step: stepOf(plugin, 'passed', verdict.pass), verdict };
    if ('drop' in verdict) return { step: stepOf(plugin, 'dropped', verdict.drop), verdict };
    return {
      step: stepOf(plugin, verdict.refinesDefault ? 'refined' : 'keyed', verdict.reason),
      verdict,
    };
  } catch (thrown) {
    return { step: stepOf(plugin, 'failed', headline(messageOf(thrown))) };
  }
}

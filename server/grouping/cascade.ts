import { hash } from 'node:crypto';
import type { ErrorEvent, Exception } from '../event/error-event.js';
import { messageOf } from '../refusal.js';
import { defaultCulprit, defaultTitle, headline } from './headline.js';
import type { Key, Step } from './key.js';
import type { KeyVerdict, Plugin, PluginContext } from './plugin.js';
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

  keyOf(error: ErrorEvent): Key {
    const steps: Step[] = [];
    const decisions = this.#decide(error, steps);
    const verdicts = decisions.map(({ verdict }) => verdict);
    const { plugin } = decisions[0] ?? { plugin: LAST_RESORT };
    const environment = this.separatesEnvironments ? error.environment : undefined;
    const identity = decisions.map((decision) => [decision.plugin.name, decision.verdict.parts]);
    const title = verdicts.find((verdict) => verdict.title)?.title;
    const culprit = verdicts.find((verdict) => verdict.culprit)?.culprit ?? defaultCulprit(error);
    const features = verdicts.length === 1 ? verdicts[0]?.features : undefined;
    return {
      features: features ?? {
        type: error.type ?? '',
        template: this.#templateOf(error),
        frames: [],
        causes: [],
      },
      isMatchable: features !== undefined,
      hash: hash('sha256', JSON.stringify([environment, identity])).slice(0, 32),
      environment,
      title: headline(title ?? defaultTitle(error, this.#templateOf(error))),
      culprit: culprit && headline(culprit),
      explanation: {
        plugin: plugin.name,
        version: plugin.version,
        parts: verdicts.flatMap(({ parts }) => parts),
        ignoredFrames: verdicts.flatMap(({ ignoredFrames }) => ignoredFrames ?? []),
        steps,
      },
    };
  }

  /** As `keyOf`, but it also asks the plugins that come after the one that decides. */
  explain(error: ErrorEvent): Key {
    const key = this.keyOf(error);
    const { steps } = key.explanation;
    for (const stage of this.#stages
      .filter(({ plugin }) => plugin.key !== undefined)
      .slice(steps.length)) {
      const { step, verdict } = ask(stage, error);
      steps.push(verdict ? { ...step, outcome: 'overruled', parts: verdict.parts } : step);
    }
    return key;
  }

  /** Gives any refinements, then the decision that they refine. */
  #decide(error: ErrorEvent, steps: Step[]): Decision[] {
    const decisions: Decision[] = [];
    for (const stage of this.#stages) {
      if (!stage.plugin.key) continue;
      const { step, verdict } = ask(stage, error);
      steps.push(step);
      if (verdict) decisions.push({ plugin: stage.plugin, verdict });
      if (step.outcome === 'keyed') return decisions;
    }
    const { name, version } = LAST_RESORT;
    steps.push({ plugin: name, version, outcome: 'keyed', reason: 'No plugin gave a key.' });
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

function ask({ plugin, context }: Stage, error: ErrorEvent): { step: Step; verdict?: KeyVerdict } {
  const step = (outcome: Step['outcome'], reason: string | undefined): Step => {
    return { plugin: plugin.name, version: plugin.version, outcome, reason };
  };
  try {
    const verdict = plugin.key?.(error, context);
    if (!verdict || 'pass' in verdict) return { step: step('passed', verdict?.pass) };
    return { step: step(verdict.refinesDefault ? 'refined' : 'keyed', verdict.reason), verdict };
  } catch (thrown) {
    return { step: step('failed', headline(messageOf(thrown))) };
  }
}

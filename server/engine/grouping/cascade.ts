import { mapLong } from '../../lib/pace.js';
import type { ErrorEvent, Exception } from '../event/error-event.js';
import { SecretNames } from '../secrets/secret-names.js';
import { isBatchPlugin, type Answer } from './batch-plugin.js';
import { defaultTitle } from './default-title.js';
import { defaultCulprit, headline } from './headline.js';
import type { Key } from './key.js';
import {
  ask,
  newDraft,
  recordAnswer,
  recordShaping,
  shapeDraft,
  stepOf,
  type KeyDraft,
  type Observer,
  type Stage,
} from './key-draft.js';
import { hashOf } from './key-hash.js';
import { boundFeatures } from './key-size.js';
import { valuesOf } from './key-values.js';
import { marksOf } from './marks.js';
import { fieldsReadBy } from './matcher-reads.js';
import type { Plugin } from './plugin.js';
import { configurePlugins, type ConfiguredPlugin, type GroupingSettings } from './settings.js';

/** Ends every cascade, so that an error is kept even with all plugins off or failing. */
const LAST_RESORT = { name: 'exact-message', version: 1 };

interface Template {
  text: string;
  /** The stage whose `template` hook gave it. */
  author?: Stage;
}

/** One project's plugins, in order and with their options: it gives every error a key. */
export class Cascade {
  readonly plugins: ConfiguredPlugin[];
  readonly separatesEnvironments: boolean;
  readonly maxGroupSize: number | undefined;
  /** Set where there are more than the usual ones. */
  readonly secretNames: SecretNames | undefined;
  /** The fields that keys keep for matchers. */
  readonly fieldsRead: string[];
  readonly #stages: Stage[];
  readonly #keyStages: Stage[];
  readonly #hasBatchPlugin: boolean;
  readonly #templates = new WeakMap<Exception, Template>();
  /** The error that is being keyed. An entry in a WeakMap for every error would be costly. */
  #current: { error: Exception; template?: Template } | undefined;

  constructor(plugins: Plugin[], settings: GroupingSettings) {
    this.plugins = configurePlugins(plugins, settings);
    this.fieldsRead = fieldsReadBy(this.plugins);
    this.separatesEnvironments = settings.separateEnvironments ?? true;
    this.maxGroupSize = settings.maxGroupSize || undefined;
    if (settings.secretNames?.length) this.secretNames = new SecretNames(settings.secretNames);
    const template = (exception: Exception) => this.templateOf(exception);
    this.#stages = this.plugins
      .filter(({ enabled }) => enabled)
      .map(({ plugin, options }) => ({ plugin, context: { options, template } }));
    this.#keyStages = this.#stages.filter(
      ({ plugin }) => plugin.key !== undefined || isBatchPlugin(plugin),
    );
    this.#hasBatchPlugin = this.#stages.some(({ plugin }) => isBatchPlugin(plugin));
  }

  /** Gives each error its key. A batch plugin is asked once, about the errors that reach it. */
  async keysOf(errors: ErrorEvent[], observe?: Observer): Promise<Key[]> {
    if (!this.#hasBatchPlugin)
      return mapLong(errors, (error) => this.#keyNow(error, false, observe));
    const drafts = await this.#openAll(errors, observe);
    for (const stage of this.#keyStages) {
      const open = drafts.filter(({ isDecided }) => !isDecided);
      if (open.length === 0) break;
      const answers = await askAll(
        stage,
        open.map(({ error }) => error),
      );
      for (const [index, draft] of open.entries())
        recordAnswer(draft, stage.plugin, answers[index] ?? {}, observe);
    }
    return mapLong(drafts, (draft) => this.#close(draft));
  }

  /** As `keysOf` for one error, but it also asks the plugins after the one that decides. */
  async explainAsync(error: ErrorEvent): Promise<Key> {
    const [draft = newDraft(error)] = await this.#openAll([error]);
    for (const stage of this.#keyStages) {
      const [answer = {}] = await askAll(stage, [draft.error]);
      recordAnswer(draft, stage.plugin, answer);
    }
    return this.#close(draft);
  }

  get hasBatchPlugin(): boolean {
    return this.#hasBatchPlugin;
  }

  /** This and `explain` are for a cascade with no registered plugins. */
  keyOf(error: ErrorEvent, observe?: Observer): Key {
    return this.#keyNow(error, false, observe);
  }

  explain(error: ErrorEvent): Key {
    return this.#keyNow(error, true);
  }

  /** The errors as the `key` hooks see them. */
  async shapeAll(errors: ErrorEvent[]): Promise<ErrorEvent[]> {
    return (await this.#openAll(errors)).map(({ error }) => error);
  }

  #keyNow(error: ErrorEvent, asksAll: boolean, observe?: Observer): Key {
    if (this.#hasBatchPlugin) throw new Error('A cascade with registered plugins must be awaited.');
    this.#current = { error, template: undefined };
    const draft = this.#open(error, observe);
    for (const stage of this.#keyStages) {
      recordAnswer(draft, stage.plugin, ask(stage, draft.error), observe);
      if (draft.isDecided && !asksAll) break;
    }
    return this.#close(draft);
  }

  #open(error: ErrorEvent, observe?: Observer): KeyDraft {
    const draft = newDraft(error);
    for (const stage of this.#stages) shapeDraft(draft, stage, observe);
    return draft;
  }

  async #openAll(errors: ErrorEvent[], observe?: Observer): Promise<KeyDraft[]> {
    const drafts = errors.map(newDraft);
    for (const stage of this.#stages) {
      const { plugin, context } = stage;
      if (plugin.shape) await mapLong(drafts, (draft) => shapeDraft(draft, stage, observe));
      if (!isBatchPlugin(plugin)) continue;
      const answers = await plugin.shapeAll(
        drafts.map(({ error }) => error),
        context,
      );
      for (const [index, draft] of drafts.entries()) {
        const answer = answers[index];
        if (answer) recordShaping(draft, plugin, answer, observe);
      }
    }
    return drafts;
  }

  #close(draft: KeyDraft): Key {
    const { error, decisions } = draft;
    if (!draft.isDecided) {
      draft.steps.push(stepOf(LAST_RESORT, 'keyed', 'No plugin gave a key.'));
      const parts = [
        error.type ?? '',
        error.message ?? defaultCulprit({ ...error, causes: [] }) ?? '',
      ];
      decisions.push({ plugin: LAST_RESORT, verdict: { parts } });
    }
    // A refinement with no parts only names the group, as `-> {{ default }} title="x"` does.
    const keying = decisions.filter(
      ({ verdict }) => !verdict.refinesDefault || verdict.parts.length > 0,
    );
    const verdicts = decisions.map(({ verdict }) => verdict);
    const { plugin } = keying[0] ?? { plugin: LAST_RESORT };
    const environment = this.separatesEnvironments ? error.environment : undefined;
    const title = verdicts.find((verdict) => verdict.title)?.title;
    const culprit = verdicts.find((verdict) => verdict.culprit)?.culprit ?? defaultCulprit(error);
    const sole = keying.length === 1 ? keying[0]?.verdict : undefined;
    const titled = verdicts.at(-1)?.titledBy ?? error;
    return {
      hash: hashOf(keying, environment, error),
      environment,
      title: headline(title ?? defaultTitle(titled, this.#askForTitle(titled))),
      culprit: culprit && headline(culprit),
      features: boundFeatures(
        sole?.features ?? {
          type: error.type ?? '',
          template: this.templateOf(error),
          frames: [],
          causes: [],
        },
      ),
      values: valuesOf(draft.unshaped, this.fieldsRead),
      isMatchable: sole?.features !== undefined && sole.groupId === undefined,
      targetGroupId: sole?.groupId,
      isDropped: draft.isDropped,
      marks: marksOf(draft.marks),
      explanation: {
        plugin: plugin.name,
        version: plugin.version,
        parts: sole?.parts ?? verdicts.flatMap(({ parts }) => parts),
        ignoredFrames: sole
          ? (sole.ignoredFrames ?? [])
          : verdicts.flatMap(({ ignoredFrames }) => ignoredFrames ?? []),
        steps: draft.steps,
      },
    };
  }

  /** The message with its volatile text masked. */
  templateOf(exception: Exception): string {
    return this.#recallTemplate(exception).text;
  }

  #recallTemplate(exception: Exception): Template {
    if (this.#current?.error === exception)
      return (this.#current.template ??= this.#askForTemplate(asWorded(exception)));
    let template = this.#templates.get(exception);
    if (template === undefined)
      this.#templates.set(exception, (template = this.#askForTemplate(asWorded(exception))));
    return template;
  }

  #askForTemplate(exception: Exception): Template {
    for (const stage of this.#stages) {
      try {
        const text = stage.plugin.template?.(exception, stage.context);
        if (typeof text === 'string') return { text, author: stage };
      } catch {
        // The unmasked message makes more groups than needed, but loses no error.
      }
    }
    return { text: exception.message ?? '' };
  }

  #askForTitle(error: Exception): string {
    const template = this.#recallTemplate(error);
    for (const stage of this.#stages) {
      try {
        const title = stage.plugin.title?.(asWorded(error), stage.context);
        if (typeof title === 'string') return title;
      } catch {
        // The template names the error too.
      }
      // A later plugin would show again what this one chose to mask.
      if (stage === template.author) break;
    }
    return template.text;
  }
}

/** A logger's format string, where it is known, stands for the message. */
function asWorded(exception: Exception): Exception {
  const { messageTemplate: message } = exception;
  return message === undefined ? exception : { ...exception, message };
}

async function askAll(stage: Stage, errors: ErrorEvent[]): Promise<Answer[]> {
  const { plugin, context } = stage;
  return isBatchPlugin(plugin)
    ? plugin.keyAll(errors, context)
    : mapLong(errors, (error) => ask(stage, error));
}

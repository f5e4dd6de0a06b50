import type { Logger } from 'pino';
import type { Embedder } from '../../engine/grouping/embedder.js';
import type { Plugin } from '../../engine/grouping/plugin.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { openModel, type OpenModel } from './model.js';
import { RECOMMENDED, type ModelConfig } from './model-folder.js';
import { RecommendedPull } from './recommended-pull.js';

/** A model that failed is left alone for this long. It may have been pulled or mended by then. */
const RETRY_MS = 60_000;
const STOPPING = 'The server is stopping.';

export function embeddingIsOff(reason: string): Refusal {
  return new Refusal('UNAVAILABLE', `Embedding is off. ${reason}`);
}

interface Slot {
  opening?: Promise<OpenModel>;
  hasWorked?: boolean;
  failure?: { reason: string; at: number };
}

/** The server's embedders, one for each plugin. Whatever goes wrong in one turns it off, and is logged. */
export class Models {
  readonly #config: ModelConfig;
  readonly #log: Logger;
  readonly #slots = new Map<Plugin, Slot>();
  readonly #pull?: RecommendedPull;
  #isClosed = false;

  constructor(config: ModelConfig, log: Logger) {
    this.#config = config;
    this.#log = log;
    if (config.embeddingModel === RECOMMENDED)
      this.#pull = new RecommendedPull(config, log, () => {
        // The log then says whether it works.
        for (const plugin of this.#slots.keys()) void this.prove(plugin).catch(() => undefined);
      });
  }

  /** Cheap: a model is loaded only when it first embeds. */
  open(plugin: Plugin): Promise<Embedder> {
    return this.#use(plugin, async (opened) => ({
      model: opened.model,
      isBuiltIn: opened.isBuiltIn,
      get runtime() {
        return opened.runtime;
      },
      embed: (texts) =>
        this.#use(plugin, async (embedder, slot) => {
          const { model } = embedder;
          // Its files may have been replaced since a failure.
          if (model !== opened.model) throw new Error('The model changed while in use.');
          const vectors = await embedder.embed(texts);
          if (!slot.hasWorked)
            this.#log.info({ model, runtime: embedder.runtime }, 'Embedding is on');
          Object.assign(slot, { hasWorked: true, failure: undefined });
          return vectors;
        }),
    }));
  }

  /** Refuses unless the model really runs. */
  async prove(plugin: Plugin): Promise<void> {
    const embedder = await this.open(plugin);
    if (!this.#slots.get(plugin)?.hasWorked) await embedder.embed(['Error']);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([this.#pull?.close(), ...[...this.#slots.values()].map(release)]);
  }

  async #use<Result>(
    plugin: Plugin,
    work: (embedder: OpenModel, slot: Slot) => Promise<Result>,
  ): Promise<Result> {
    if (this.#isClosed) throw embeddingIsOff(STOPPING);
    const slot = this.#slots.get(plugin) ?? {};
    this.#slots.set(plugin, slot);
    if (slot.failure && Date.now() - slot.failure.at < RETRY_MS)
      throw embeddingIsOff(slot.failure.reason);
    const absence = slot.opening ? undefined : this.#pull?.demand();
    if (absence) throw embeddingIsOff(absence);
    const opening = (slot.opening ??= openModel(plugin, this.#config));
    try {
      return await work(await opening, slot);
    } catch (thrown) {
      // It was released under this work, by a stop or by a failure that is already logged.
      if (slot.opening !== opening) throw embeddingIsOff(slot.failure?.reason ?? STOPPING);
      const reason = messageOf(thrown);
      const level = this.#config.embeddingModel === 'off' ? 'info' : 'warn';
      if (reason !== slot.failure?.reason)
        this.#log[level]({ plugin: plugin.name, reason }, 'Embedding is off');
      Object.assign(slot, { hasWorked: false, failure: { reason, at: Date.now() } });
      await release(slot);
      throw embeddingIsOff(reason);
    }
  }
}

async function release(slot: Slot): Promise<void> {
  const { opening } = slot;
  slot.opening = undefined;
  await opening?.then((embedder) => embedder.close()).catch(() => undefined);
}

import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Config } from '../../config.js';
import type { Embedder, EmbeddingOptions } from '../../engine/grouping/embedder.js';
import type { Plugin } from '../../engine/grouping/plugin.js';
import { configurePlugins, overlaySettings } from '../../engine/grouping/settings.js';
import { Refusal } from '../../lib/refusal.js';
import type { Database } from '../../store/db/database.js';
import { countPendingKeys, purgeOtherModels } from '../../store/keys/embedding-progress.js';
import { findProjectById, groupingOf } from '../../store/projects/projects.js';
import { mergeNextKeys } from './auto-merge.js';
import { embedNextKeys } from './embed-keys.js';
import { MOST_KEYS } from './key-vectors.js';
import { embeddingPluginOf } from './model.js';
import { embeddingIsOff, Models } from './models.js';
import { Scheduler } from './scheduler.js';
import { Space } from './space.js';
import { ProjectWords } from './words/project-words.js';
import type { WordIndex } from './words/word-index.js';

/** A query waits this long for new keys and the index, and then answers from what there is. */
const QUERY_WAIT_MS = 5000;
const MOST_KEYS_AWAITED = 5000;
const TAKEN_RETRY_MS = 200;
const SPACES = { max: 100, ttl: 30 * 60_000, ttlAutopurge: true };
const MOST_KEYS_IN_ALL = 1.5 * MOST_KEYS;

/** What a project embeds with. */
export interface Embedding {
  plugin: Plugin;
  options: EmbeddingOptions;
  maxGroupSize: number | undefined;
  embedder: Embedder;
  space: Space;
}

export interface Searchable extends Embedding {
  words: WordIndex;
}

/** Keeps every project's vectors up to date in the background, and lends them to queries. */
export class Embeddings {
  readonly #database: Database;
  readonly #plugins: Plugin[];
  readonly #config: Config;
  readonly #log: Logger;
  readonly #models: Models;
  readonly #scheduler: Scheduler;
  readonly #spaces = new LRUCache<number, Space>(SPACES);
  readonly #words = new LRUCache<number, ProjectWords>(SPACES);
  readonly #filling = new Map<number, Promise<void>>();
  readonly #closing = new AbortController();

  constructor(database: Database, plugins: Plugin[], config: Config, log: Logger) {
    this.#database = database;
    this.#plugins = plugins.filter((plugin) => plugin.embedder !== undefined);
    this.#config = config;
    this.#log = log;
    this.#models = new Models(config, log);
    this.#scheduler = new Scheduler(database, (projectId) => this.#advance(projectId), log);
  }

  start(): void {
    const config = this.#config;
    const first = embeddingPluginOf(configurePlugins(this.#plugins, config.grouping));
    // Whoever chose a model hears at once if it does not work.
    if (first && config.embeddingModel) void this.#models.prove(first.plugin).catch(whenOff);
    if (this.#plugins.length > 0 && config.embeddingModel !== 'off') this.#scheduler.start();
  }

  /** Like the methods below, it refuses with the reason if embedding is off. */
  async proven(projectId: number): Promise<Embedding> {
    const embedding = await this.#open(projectId);
    await this.#models.prove(embedding.plugin);
    return embedding;
  }

  /** For a query: with the keys so far embedded and indexed, unless that takes long. */
  async ready(projectId: number): Promise<Embedding> {
    const embedding = await this.#open(projectId);
    const { space } = embedding;
    // Only use renews its time, not the sweep that merely looks for work.
    this.#keep(space);
    const indexing = space.catchUp(this.#closing.signal);
    const level = Promise.all([indexing, this.#fill(embedding)]).then(async () => {
      await space.catchUp(this.#closing.signal);
      this.#keep(space);
    });
    this.#scheduler.track(level);
    // After a change of model, waiting would slow every query and bring few of the keys.
    const isFarBehind = (await countPendingKeys(this.#database, space.scope)) > MOST_KEYS_AWAITED;
    await this.#waitAWhileFor(isFarBehind ? indexing : level);
    return embedding;
  }

  /** Like `ready`, and with the keys' words indexed too. Only a search needs those. */
  async searchable(projectId: number): Promise<Searchable> {
    // With embedding off, nothing is indexed.
    await this.#open(projectId);
    const { signal } = this.#closing;
    const words = this.#words.get(projectId) ?? new ProjectWords(this.#database, projectId);
    keep(this.#words, projectId, words);
    const indexing = words.catchUp(signal).then(() => keep(this.#words, projectId, words));
    const [embedding] = await Promise.all([this.ready(projectId), this.#waitAWhileFor(indexing)]);
    const warn = (err: unknown) => this.#log.warn({ err }, 'The word index will be reviewed later');
    this.#scheduler.track(words.reviewIfDue(signal).catch(warn));
    return { ...embedding, words: words.index };
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([this.#scheduler.close(), this.#models.close()]);
    this.#spaces.clear();
    this.#words.clear();
  }

  async #waitAWhileFor(work: Promise<void>): Promise<void> {
    this.#scheduler.track(work);
    const answered = new AbortController();
    await Promise.race([work, sleep(QUERY_WAIT_MS, 0, { signal: answered.signal })]).finally(() =>
      answered.abort(),
    );
  }

  #keep(space: Space): void {
    keep(this.#spaces, space.scope.projectId, space);
  }

  async #open(projectId: number): Promise<Embedding> {
    const project = await findProjectById(this.#database, projectId);
    const settings = overlaySettings(this.#config.grouping, project ? groupingOf(project) : {});
    const chosen = embeddingPluginOf(configurePlugins(this.#plugins, settings));
    if (!chosen) throw embeddingIsOff('No plugin that embeds is on for this project.');
    const embedder = await this.#models.open(chosen.plugin);
    const { model } = embedder;
    let space = this.#spaces.get(projectId);
    if (space?.scope.model !== model)
      this.#spaces.set(projectId, (space = new Space(this.#database, { projectId, model })));
    return { ...chosen, embedder, space, maxGroupSize: settings.maxGroupSize || undefined };
  }

  /** Does one step of a project's work, and tells whether there may be more. */
  async #advance(projectId: number): Promise<boolean> {
    const embedding = await this.#open(projectId).catch(whenOff);
    if (!embedding) return false;
    const { plugin, options, maxGroupSize, space, embedder } = embedding;
    const database = this.#database;
    if ((await embedNextKeys(database, projectId, embedder).catch(whenOff)) === 'embedded')
      return true;
    const settings = { plugin: plugin.name, threshold: options.mergeThreshold, maxGroupSize };
    if (
      options.autoMerge &&
      (await mergeNextKeys(database, space, settings, this.#closing.signal))
    ) {
      this.#keep(space);
      return true;
    }
    return purgeOtherModels(database, space.scope);
  }

  /** Queries that come together share one run. */
  #fill({ space: { scope }, embedder }: Embedding): Promise<void> {
    const run = async () => {
      const end = Date.now() + QUERY_WAIT_MS;
      while (!this.#closing.signal.aborted && Date.now() < end) {
        const outcome = await embedNextKeys(this.#database, scope.projectId, embedder);
        if (outcome === 'finished') return;
        if (outcome === 'taken') await sleep(TAKEN_RETRY_MS);
      }
    };
    const filling =
      this.#filling.get(scope.projectId) ??
      run().finally(() => this.#filling.delete(scope.projectId));
    this.#filling.set(scope.projectId, filling);
    return filling;
  }
}

/** Renews a project's index, and makes room for it by dropping those that were used longest ago. */
function keep<Index extends { size: number }>(
  indexes: LRUCache<number, Index>,
  projectId: number,
  index: Index,
): void {
  indexes.set(projectId, index);
  let held = [...indexes.values()].reduce((sum, { size }) => sum + size, 0);
  while (held > MOST_KEYS_IN_ALL && indexes.size > 1) held -= indexes.pop()?.size ?? 0;
}

/** For `catch`, where work goes on without embedding. */
export function whenOff(error: unknown): undefined {
  if (error instanceof Refusal && error.code === 'UNAVAILABLE') return undefined;
  throw error;
}

import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { areBuiltIn } from '../../plugins/index.js';
import type { Rule } from '../../plugins/rules/index.js';
import type { Cascade } from '../engine/grouping/cascade.js';
import type { Plugin } from '../engine/grouping/plugin.js';
import { overlaySettings, type GroupingSettings } from '../engine/grouping/settings.js';
import { expiringAfter } from '../lib/expiry.js';
import type { Database, ProjectTransaction } from '../store/db/database.js';
import { findPlacements } from '../store/keys/placements.js';
import { clearLastErrors } from '../store/projects/plugin-usage.js';
import { readProject, saveGrouping, type Project } from '../store/projects/projects.js';
import {
  deleteRegistration,
  saveRegistration,
  type Registration,
} from '../store/projects/registered-plugins.js';
import { listRules } from '../store/projects/rules.js';
import { cascadeFrom, type CascadeRecipe } from './cascade-recipe.js';
import { fillingValues } from './fill-values.js';
import { KeyIndex } from './key-index.js';
import { Breaker } from './plugins/registered/breaker.js';
import { Registry, type GroupingChange, type Setup } from './plugins/registered/registry.js';
import { rulesOf } from './rule-entries.js';

/** After this long without use, a project's cascade and its indexes give their memory back. */
const IDLE_MS = 30 * 60_000;
/** Of the match indexes of all projects together. */
const MOST_INDEX_BYTES = 160e6;

export interface ProjectCascade {
  projectId: number;
  revision: number;
  cascade: Cascade;
  /** Set where it has only built-in plugins, so that a thread can make a copy of it. */
  recipe: CascadeRecipe | undefined;
  /** By name. */
  registered: Map<string, Registration & { breaker: Breaker }>;
  droppingRuleIds: Set<number>;
  index: KeyIndex;
  /** Counts the changes that outdate the index: all but those to rules. */
  indexRevision: number;
  /** Carries known bugs over to new plugin versions, once. Gives whether that may have outdated this. */
  carryOver(): Promise<boolean>;
  /**
   * Does, once, the slow work that must come before errors are stored. Given the errors, it waits
   * for the index only if one of them has an unknown key.
   */
  prepare(errors?: Hashed[]): Promise<void>;
  hasUnknownKey(errors: Hashed[]): Promise<boolean>;
}

interface Hashed {
  keyHash: string;
  isDropped: boolean;
}

/** Gives a project's known bugs the keys of this cascade. Gives whether that may have outdated it. */
type CarryOver = (database: Database, projectId: number, cascade: Cascade) => Promise<boolean>;

export interface Candidate {
  cascade: Cascade;
  /** The one in the change's source. */
  plugin?: { name: string; version: number; isEnabled: boolean; options: unknown };
  /** Frees what its registered plugins hold in the sandbox. */
  dispose(): void;
}

/** Builds each project's cascade from the server's plugins and settings, and the project's own. */
export class ProjectCascades {
  readonly #database: Database;
  readonly #registry: Registry;
  readonly #defaults: GroupingSettings;
  readonly #carryOver: CarryOver;
  readonly #hasOnlyBuiltIns: boolean;
  readonly #cache: LRUCache<number, ProjectCascade>;

  constructor(
    database: Database,
    plugins: Plugin[],
    defaults: GroupingSettings,
    carryOver: CarryOver,
    idleMs = IDLE_MS,
  ) {
    this.#cache = new LRUCache({
      ...expiringAfter(idleMs),
      ttlAutopurge: true,
      updateAgeOnGet: true,
      disposeAfter: ({ index }, projectId) => {
        if (this.#cache.peek(projectId)?.index !== index) void index.drop();
      },
    });
    this.#database = database;
    this.#registry = new Registry(database, plugins);
    this.#defaults = defaults;
    this.#carryOver = carryOver;
    this.#hasOnlyBuiltIns = areBuiltIn(plugins);
  }

  /** May be out of date. A writer compares its revision under the project's lock. */
  async cached(projectId: number): Promise<ProjectCascade> {
    return this.#cache.get(projectId) ?? this.current(projectId);
  }

  /** As `cached`, for one that is at hand. It does not put off its expiry, which would cost a timer. */
  peek(projectId: number): ProjectCascade | undefined {
    return this.#cache.peek(projectId);
  }

  /** Puts off its expiry. */
  keep(projectId: number): void {
    this.#cache.get(projectId);
  }

  async current(projectId: number): Promise<ProjectCascade> {
    return this.of(await this.#project(projectId));
  }

  /** As `current`, once known bugs have the keys that it gives. Never call it under the project's lock. */
  async carriedOver(projectId: number): Promise<ProjectCascade> {
    const grouping = await this.current(projectId);
    return (await grouping.carryOver()) ? this.current(projectId) : grouping;
  }

  /** The project's cascade as it would be with other rules. */
  async trial(projectId: number, rules: Rule[]): Promise<Cascade> {
    const setup = await this.#registry.setupOf(await this.#project(projectId));
    return this.#build(projectId, setup, rules, 'rules');
  }

  /** The project's cascade as it would be after `save`. It refuses what that would, and stores nothing. */
  async candidate(projectId: number, change: GroupingChange): Promise<Candidate> {
    const before = await this.#registry.setupOf(await this.#project(projectId));
    const setup = await this.#registry.apply(projectId, before, change);
    const rules = rulesOf(await listRules(this.#database, projectId));
    const trialId = randomUUID();
    const cascade = this.#build(projectId, setup, rules, trialId);
    const added = cascade.plugins.find(({ plugin }) => plugin.name === setup.name);
    return {
      cascade,
      plugin: added && {
        name: added.plugin.name,
        version: added.plugin.version,
        isEnabled: added.enabled,
        options: added.options,
      },
      dispose: () => this.#registry.endTrial(projectId, setup.registrations, trialId),
    };
  }

  async of(project: Project): Promise<ProjectCascade> {
    const cached = this.#cache.get(project.id);
    if (cached?.revision === project.cascadeRevision) return cached;
    // Rules newer than `project` do no harm: a writer then finds the revision out of date.
    const rules = rulesOf(await listRules(this.#database, project.id));
    return this.#renew(project, await this.#registry.setupOf(project), rules);
  }

  #project(id: number): Promise<Project> {
    return readProject(this.#database, id);
  }

  #renew(project: Project, setup: Setup, rules: Rule[]): ProjectCascade {
    const cached = this.#cache.get(project.id);
    // Another request may have got here while the rules were read.
    if (cached?.revision === project.cascadeRevision) return cached;
    const cascade = this.#build(project.id, setup, rules);
    const indexRevision = project.cascadeRevision - project.ruleChanges;
    const fillValues = fillingValues(this.#database, project.id, cascade);
    const index =
      cached?.indexRevision === indexRevision
        ? cached.index
        : new KeyIndex(project.id, cascade.plugins, fillValues, () => this.#boundIndexes());
    let carrying: Promise<boolean> | undefined;
    const carryOver = () =>
      (carrying ??= this.#carryOver(this.#database, project.id, cascade).catch((error: unknown) => {
        carrying = undefined;
        throw error;
      }));
    const prepare: ProjectCascade['prepare'] = async (errors) => {
      // A writer is about to find this cascade out of date, and its index with it.
      if (await carryOver()) return;
      if (index.isWarm) return;
      const isNeeded = !errors || (await this.#hasUnknownKey(project.id, errors));
      const warming = index.warm(this.#database);
      // Whoever needs the index tries again, and hears of the fault.
      if (!isNeeded) return void warming.catch(() => undefined);
      await warming;
      // If the index was dropped meanwhile, the rest must still not be read under the lock.
      await index.catchUp(this.#database);
    };
    const isCopyable = this.#hasOnlyBuiltIns && setup.registrations.length === 0;
    const built: ProjectCascade = {
      projectId: project.id,
      revision: project.cascadeRevision,
      cascade,
      recipe: isCopyable ? this.#recipeOf(setup, rules) : undefined,
      registered: new Map(
        setup.registrations.map((one) => [one.name, { ...one, breaker: new Breaker() }]),
      ),
      droppingRuleIds: new Set(rules.filter(({ drop }) => drop).map(({ id }) => id)),
      index,
      indexRevision,
      carryOver,
      prepare,
      hasUnknownKey: (errors) => this.#hasUnknownKey(project.id, errors),
    };
    this.#cache.set(project.id, built);
    return built;
  }

  /** The largest forgets its oldest keys. Nothing is rebuilt for that, so projects cannot take turns at it. */
  #boundIndexes(): void {
    const all = [...this.#cache.values()].map(({ index }) => index.matchers);
    while (all.reduce((sum, { bytes }) => sum + bytes, 0) > MOST_INDEX_BYTES)
      all.reduce((largest, one) => (one.bytes > largest.bytes ? one : largest)).forgetOldest();
  }

  async #hasUnknownKey(projectId: number, errors: Hashed[]): Promise<boolean> {
    const hashes = new Set(errors.flatMap(({ keyHash, isDropped }) => (isDropped ? [] : keyHash)));
    const places = [...(await findPlacements(this.#database, projectId, [...hashes])).values()];
    return places.filter(({ carried }) => !carried?.isSuperseded).length < hashes.size;
  }

  forget(projectId: number): void {
    this.#cache.delete(projectId);
  }

  /** Refuses a change that does not build. `name` is that of the plugin in its `source`. `onSave` shares the commit. */
  async save(
    projectId: number,
    change: GroupingChange,
    author?: string,
    onSave?: (
      transaction: ProjectTransaction,
      cascade: Cascade,
      isNewVersion: boolean,
    ) => Promise<void>,
  ): Promise<{ project: Project; name?: string }> {
    // The sandbox is asked outside the lock, and again if the project changed meanwhile.
    for (;;) {
      const read = await this.#project(projectId);
      const before = await this.#registry.setupOf(read);
      const { name, ...after } = await this.#registry.apply(projectId, before, change);
      const cascade = this.#build(projectId, after, []);
      const [former, next] = [before, after].map(({ registrations }) =>
        registrations.find((one) => one.name === name),
      );
      const isNewVersion = !!former && former.version !== next?.version;
      const known = new Set(before.registrations.map((one) => JSON.stringify(one)));
      const changed = after.registrations.filter((one) => !known.has(JSON.stringify(one)));
      if (
        changed.length === 0 &&
        !change.settings &&
        !change.options &&
        change.remove === undefined
      )
        return { project: read, name };
      const project = await this.#database.writeProject(projectId, async (transaction) => {
        if (transaction.project.cascadeRevision !== read.cascadeRevision) return undefined;
        for (const registration of changed)
          await saveRegistration(transaction, registration, author);
        if (change.remove !== undefined) await deleteRegistration(transaction, change.remove);
        if (isNewVersion) await clearLastErrors(transaction, name);
        await onSave?.(transaction, cascade, isNewVersion);
        return saveGrouping(transaction, after.settings);
      });
      if (project) return { project, name };
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#cache.values()].map(({ index }) => index.drop()));
    this.#cache.clear();
    await this.#registry.sandbox.close();
  }

  #build(projectId: number, setup: Setup, rules: Rule[], trialId?: string): Cascade {
    const plugins = this.#registry.pluginsOf(projectId, setup.registrations, trialId);
    return cascadeFrom(plugins, this.#recipeOf(setup, rules));
  }

  #recipeOf({ settings, registrations }: Setup, rules: Rule[]): CascadeRecipe {
    const switchedOff = registrations
      .filter(({ switchedOffReason }) => switchedOffReason !== null)
      .map(({ name }) => [name, { enabled: false }] as const);
    const inForce = overlaySettings(overlaySettings(this.#defaults, settings), {
      plugins: Object.fromEntries(switchedOff),
    });
    const secretNames = [...(this.#defaults.secretNames ?? []), ...(settings.secretNames ?? [])];
    return { settings: { ...inForce, secretNames }, rules };
  }
}

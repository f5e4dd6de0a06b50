import type { Rule } from '../../plugins/rules/index.js';
import { Cascade } from '../grouping/cascade.js';
import type { Plugin } from '../grouping/plugin.js';
import { acceptSettings, overlaySettings, type GroupingSettings } from '../grouping/settings.js';
import { rulesOf } from '../rules/entries.js';
import { withRules } from '../rules/with-rules.js';
import type { Database } from '../store/database.js';
import { KeyIndex } from '../store/key-index.js';
import { changeGrouping, groupingOf, type Project } from '../store/projects.js';
import { listRules } from '../store/rules.js';
import { carryOverIfNeeded } from '../triage/regroup/carry-over.js';

export interface ProjectCascade {
  projectId: number;
  revision: number;
  cascade: Cascade;
  droppingRuleIds: Set<number>;
  index: KeyIndex;
  /** Counts the changes that outdate the index: all but those to rules. */
  indexRevision: number;
  /** Does, once, the slow work that must come before its first error. */
  prepare(): Promise<void>;
}

/** Builds each project's cascade from the server's plugins and settings, and the project's own. */
export class ProjectCascades {
  readonly #database: Database;
  readonly #plugins: Plugin[];
  readonly #defaults: GroupingSettings;
  readonly #cache = new Map<number, ProjectCascade>();

  constructor(database: Database, plugins: Plugin[], defaults: GroupingSettings) {
    this.#database = database;
    this.#plugins = plugins;
    this.#defaults = defaults;
  }

  /** May be out of date. A writer compares its revision under the project's lock. */
  async cached(projectId: number): Promise<ProjectCascade> {
    return this.#cache.get(projectId) ?? this.current(projectId);
  }

  async current(projectId: number): Promise<ProjectCascade> {
    return this.of(await this.#project(projectId));
  }

  /** The project's cascade as it would be with other rules. */
  async trial(projectId: number, rules: Rule[]): Promise<Cascade> {
    return this.#build(groupingOf(await this.#project(projectId)), rules);
  }

  async of(project: Project): Promise<ProjectCascade> {
    const cached = this.#cache.get(project.id);
    if (cached?.revision === project.cascadeRevision) return cached;
    // Rules newer than `project` do no harm: a writer then finds the revision out of date.
    return this.#renew(project, rulesOf(await listRules(this.#database, project.id)));
  }

  #project(id: number): Promise<Project> {
    return this.#database.prisma.project.findUniqueOrThrow({ where: { id } });
  }

  #renew(project: Project, rules: Rule[]): ProjectCascade {
    const cached = this.#cache.get(project.id);
    // Another request may have got here while the rules were read.
    if (cached?.revision === project.cascadeRevision) return cached;
    const cascade = this.#build(groupingOf(project), rules);
    const indexRevision = project.cascadeRevision - project.ruleChanges;
    const index =
      cached?.indexRevision === indexRevision
        ? cached.index
        : new KeyIndex(project.id, cascade.plugins);
    let preparing: Promise<void> | undefined;
    const prepare = () =>
      (preparing ??= carryOverIfNeeded(this.#database, project.id, cascade).then(() =>
        index.catchUp(this.#database),
      ));
    const built = {
      projectId: project.id,
      revision: project.cascadeRevision,
      cascade,
      droppingRuleIds: new Set(rules.filter(({ drop }) => drop).map(({ id }) => id)),
      index,
      indexRevision,
      prepare,
    };
    this.#cache.set(project.id, built);
    return built;
  }

  forget(projectId: number): void {
    this.#cache.delete(projectId);
  }

  /** Refuses settings that do not build. */
  configure(projectId: number, changes: GroupingSettings): Promise<Project> {
    return changeGrouping(this.#database, projectId, (before) => {
      const after = overlaySettings(before, acceptSettings(this.#plugins, changes));
      this.#build(after, []);
      return after;
    });
  }

  #build(settings: GroupingSettings, rules: Rule[]): Cascade {
    return new Cascade(withRules(this.#plugins, rules), overlaySettings(this.#defaults, settings));
  }
}

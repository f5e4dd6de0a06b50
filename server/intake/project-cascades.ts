import { Cascade } from '../grouping/cascade.js';
import type { Plugin } from '../grouping/plugin.js';
import { acceptSettings, overlaySettings, type GroupingSettings } from '../grouping/settings.js';
import type { Database } from '../store/database.js';
import { KeyIndex } from '../store/key-index.js';
import { changeGrouping, groupingOf, type Project } from '../store/projects.js';
import { carryOverIfNeeded } from '../triage/regroup/carry-over.js';

export interface ProjectCascade {
  projectId: number;
  revision: number;
  cascade: Cascade;
  index: KeyIndex;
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
    return this.of(
      await this.#database.prisma.project.findUniqueOrThrow({ where: { id: projectId } }),
    );
  }

  of(project: Project): ProjectCascade {
    const cached = this.#cache.get(project.id);
    if (cached?.revision === project.cascadeRevision) return cached;
    const cascade = this.#build(groupingOf(project));
    const index = new KeyIndex(project.id, cascade.plugins);
    let preparing: Promise<void> | undefined;
    const prepare = () =>
      (preparing ??= carryOverIfNeeded(this.#database, project.id, cascade).then(() =>
        index.catchUp(this.#database),
      ));
    const built = {
      projectId: project.id,
      revision: project.cascadeRevision,
      cascade,
      index,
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
      this.#build(after);
      return after;
    });
  }

  #build(settings: GroupingSettings): Cascade {
    return new Cascade(this.#plugins, overlaySettings(this.#defaults, settings));
  }
}

import { statfsSync } from 'node:fs';
import type { Config } from '../config.js';
import type { Project } from '../store/projects/projects.js';

/** Both are far above ordinary use. */
const DEFAULTS: Budget = { storageMb: 20_000, newGroupsPerDay: 200_000 };

/** What keeps a leaked key or a storm from filling the disk. 0 is no limit. */
export interface Budget {
  storageMb: number;
  newGroupsPerDay: number;
}

type Options = Partial<Budget> & Pick<Config, 'dataDir' | 'databaseUrl'>;

export class Budgets {
  /** The projects that thinning cannot bring within their storage. They get no new groups. */
  readonly full = new Set<number>();
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** An installation that is older than budgets has only those that it sets. */
  of({ hasDefaultBudget }: Pick<Project, 'hasDefaultBudget'>): Budget {
    const { storageMb, newGroupsPerDay } = this.#options;
    return {
      storageMb: storageMb ?? (hasDefaultBudget ? this.#defaultStorageMb() : 0),
      newGroupsPerDay: newGroupsPerDay ?? (hasDefaultBudget ? DEFAULTS.newGroupsPerDay : 0),
    };
  }

  /** On SQLite, a small disk lowers it to half of that disk. */
  #defaultStorageMb(): number {
    const { databaseUrl, dataDir } = this.#options;
    const disk = databaseUrl ? undefined : statfsSync(dataDir);
    const half = disk?.blocks ? Math.ceil((disk.blocks * disk.bsize) / 2e6) : Infinity;
    return Math.min(DEFAULTS.storageMb, half);
  }
}

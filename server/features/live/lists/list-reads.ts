import type { Database } from '../../../store/db/database.js';
import type { GroupFilter } from '../../../store/groups/group-filter.js';
import { findGroups, listGroupIds } from '../../../store/groups/group-list.js';
import type { Group } from '../../../store/groups/groups.js';
import type { Access } from '../access-watch.js';
import { SharedWork } from '../shared-work.js';

/** The groups that passed a filter at one moment. */
export interface Snapshot {
  /** In ascending order. */
  ids: Uint32Array;
  /** The first commit that certainly came after that moment. */
  exactFrom: number;
}

/** Some of the groups of one window. */
export interface Sought {
  projectId: number;
  /** Part of each read's name, so that none is shared that began before the window's commits. */
  end: number;
  ids: number[];
}

/** What live lists read from the database. Subscribers in step with each other read once. */
export class ListReads {
  readonly #database: Database;
  readonly #headOf: (projectId: number) => Promise<number>;
  readonly #snapshots = new SharedWork<Snapshot>();
  readonly #checks = new SharedWork<unknown>();
  readonly #groups = new SharedWork<Map<number, Group>>();

  constructor(database: Database, headOf: (projectId: number) => Promise<number>) {
    this.#headOf = headOf;
    this.#database = database;
  }

  async snapshot(projectId: number, filter: GroupFilter): Promise<Snapshot> {
    const head = await this.#headOf(projectId);
    return this.#snapshots.join(JSON.stringify([projectId, head, filter]), async () => {
      await this.#database.tallies.awaitCurrent([projectId]);
      const ids = Uint32Array.from(await listGroupIds(this.#database, projectId, filter)).sort();
      return { ids, exactFrom: (await this.#headOf(projectId)) + 1 };
    });
  }

  /** Comes before `find`. It checks the token, and has the tallies include the window's errors. */
  async prepare({ projectId, end }: Sought, access: Access): Promise<void> {
    const name = `${projectId} ${end}`;
    await this.#checks.join(`${name} for ${access.name}`, () => access.check());
    await this.#checks.join(name, () => this.#database.tallies.awaitCurrent([projectId]));
  }

  async find(sought: Sought, filter: GroupFilter): Promise<Map<number, Group>> {
    if (sought.ids.length === 0) return new Map();
    return this.#groups.join(JSON.stringify([sought, filter]), () =>
      findGroups(this.#database, sought.ids, filter),
    );
  }
}

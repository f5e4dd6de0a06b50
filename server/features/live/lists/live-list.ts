import { setImmediate } from 'node:timers/promises';
import { outlastOutage } from '../../../store/db/outage.js';
import type { GroupFilter } from '../../../store/groups/group-filter.js';
import type { Group } from '../../../store/groups/groups.js';
import type { Access } from '../access-watch.js';
import type { Feed } from '../feed.js';
import { writeListCursor } from '../list-cursor.js';
import { ENTRIES_PER_LOAD } from '../load-pages.js';
import type { Position } from '../position.js';
import { loosened, mayHaveEntered, mayHaveLeft, type History } from './history.js';
import { Members, type Holding } from './members.js';
import type { FeedWindow } from './window-reader.js';

export interface GroupChange {
  cursor: string;
  kind: 'ENTERED' | 'UPDATED' | 'LEFT';
  groupId: number;
  group: Group | undefined;
}

/** Groups by id, as they are now. The last two have only those that may have left. */
interface Found {
  passing: Map<number, Group>;
  standing: Map<number, Group>;
  near: Map<number, Group>;
}

/** For each shared read, the changes made from it. Subscribers that get the same object share its text. */
const madeFrom = new WeakMap<Found['passing'], Map<string, GroupChange>>();

/** One subscriber's filtered list of groups. It turns windows of the feed into changes of that list. */
export class LiveList {
  readonly members = new Members();
  /** In each project, the start of the first window that is not told in full. */
  readonly positions = new Map<number, Position>();
  readonly #feed: Feed;
  readonly #filter: GroupFilter;
  readonly #access: Access;

  constructor(feed: Feed, filter: GroupFilter, access: Access) {
    this.#feed = feed;
    this.#filter = filter;
    this.#access = access;
  }

  async readMembers(projectId: number): Promise<void> {
    this.members.reset(projectId, await this.#feed.listReads.snapshot(projectId, this.#filter));
  }

  /** For a project of which the client has nothing. Its feed is read from the first commit. */
  addProject(projectId: number): Position {
    const start = { commit: 1, index: 0 };
    this.positions.set(projectId, start);
    this.members.reset(projectId, { ids: new Uint32Array(), exactFrom: start.commit });
    return start;
  }

  /** Gives the changes for a window's groups, less the first `done` of them. */
  async *tell(
    projectId: number,
    { end, groups }: FeedWindow,
    done: number,
    signal: AbortSignal,
  ): AsyncGenerator<GroupChange[]> {
    const past = { commit: end, index: 0 };
    for (let start = done; start < groups.length; start += ENTRIES_PER_LOAD) {
      // A filter may let nothing through, and then no delivery gives way to other requests.
      if (start > done) await setImmediate();
      const some = groups.slice(start, start + ENTRIES_PER_LOAD);
      const found = await outlastOutage(() => this.#find(projectId, end, some), signal);
      const told = some.flatMap((history, at) => {
        const kind = this.#decide(projectId, history, found);
        return kind ? { kind, groupId: history.id, done: start + at + 1 } : [];
      });
      const last = start + some.length === groups.length ? told.at(-1) : undefined;
      yield told.map((one) => {
        if (one === last) this.positions.set(projectId, past);
        const interruption = one === last ? undefined : { projectId, end, done: one.done };
        const cursor = writeListCursor({ positions: this.positions, interruption });
        return sharedChange(found, one.kind, one.groupId, cursor);
      });
    }
    this.positions.set(projectId, past);
    const overgrown = this.members.overgrown();
    if (overgrown !== undefined) await outlastOutage(() => this.readMembers(overgrown), signal);
  }

  async #find(projectId: number, end: number, groups: History[]): Promise<Found> {
    const reads = this.#feed.listReads;
    const sought = (some: History[]) => ({ projectId, end, ids: some.map(({ id }) => id) });
    await reads.prepare(sought(groups), this.#access);
    const passing = await reads.find(sought(groups), this.#filter);
    const failing = groups.filter(
      (history) => !passing.has(history.id) && this.#holding(projectId, history) !== 'no',
    );
    const unknown = failing.filter((history) => !this.#holding(projectId, history));
    const standing = await reads.find(sought(failing), {});
    return { passing, standing, near: await reads.find(sought(unknown), loosened(this.#filter)) };
  }

  #holding(projectId: number, history: History): Holding | undefined {
    return this.members.told(projectId, history) ?? this.members.before(projectId, history);
  }

  /** Says what to tell of a group, if anything, and notes that it was told. */
  #decide(projectId: number, history: History, found: Found): GroupChange['kind'] | undefined {
    const holding = this.#holding(projectId, history);
    if (found.passing.has(history.id)) {
      const known = holding === 'perhaps' ? this.members.before(projectId, history) : holding;
      const isNew = known ? known === 'no' : mayHaveEntered(history, this.#filter);
      this.members.note(projectId, history, known || isNew ? 'yes' : 'perhaps');
      return isNew ? 'ENTERED' : 'UPDATED';
    }
    const group = found.standing.get(history.id);
    const now = group && { status: group.status, isNear: found.near.has(group.id) };
    const mayBeHeld = holding
      ? holding !== 'no'
      : this.members.isInSnapshot(projectId, history) || mayHaveLeft(history, this.#filter, now);
    if (!mayBeHeld) return undefined;
    this.members.note(projectId, history, 'no');
    return 'LEFT';
  }
}

function sharedChange(
  { passing, standing }: Found,
  kind: GroupChange['kind'],
  groupId: number,
  cursor: string,
): GroupChange {
  const made = madeFrom.get(passing) ?? new Map<string, GroupChange>();
  madeFrom.set(passing, made);
  const name = `${kind} ${groupId} ${cursor}`;
  const group = passing.get(groupId) ?? standing.get(groupId);
  const change = made.get(name) ?? { cursor, kind, groupId, group };
  made.set(name, change);
  return change;
}

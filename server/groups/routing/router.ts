import type { ErrorEvent } from '../../engine/event/error-event.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import { logActivity } from '../../store/groups/activity.js';
import {
  findBranchState,
  findGroupStates,
  findUnusualStates,
  ownershipOf,
  triageOf,
  titleOf,
  type GroupState,
} from '../../store/groups/group-states.js';
import { insertGroup, type Placement } from '../../store/groups/new-rows.js';
import { findLatestSuccessorId } from '../../store/groups/relatives.js';
import { countBranches, findSplits } from '../../store/groups/splits.js';
import type { StoredMarks } from '../../store/occurrences/stored-marks.js';
import { deriveKey } from './derived-keys.js';
import { branchPart, branchTitle, splitValueOf } from './split-value.js';

/** A field such as a request id would otherwise make a group of every error. */
export const MOST_BRANCHES = 100;
export const MOST_HOPS = 16;

interface Hop {
  group: GroupState;
  /** What the derived key has beyond its parent. */
  part: string;
}

/** Sends errors on from their key's group, to the branch of a split or to a full group's successor. */
export class Router {
  /** Every group that it has met, as it was before this transaction's errors were counted. */
  readonly groups: Map<number, GroupState>;
  readonly #transaction: ProjectTransaction;
  readonly #maxGroupSize: number;
  readonly #arrivals = new Map<number, number>();
  readonly #answers = new Map<string, Promise<unknown>>();

  private constructor(
    transaction: ProjectTransaction,
    groups: Map<number, GroupState>,
    maxGroupSize: number,
  ) {
    this.#transaction = transaction;
    this.groups = groups;
    this.#maxGroupSize = maxGroupSize;
  }

  static async from(
    transaction: ProjectTransaction,
    starts: Iterable<Placement>,
    maxGroupSize = Infinity,
  ): Promise<Router> {
    const ids = [...starts].flatMap(({ homeId, groupId }) => [homeId, groupId]);
    return new Router(transaction, await findGroupStates(transaction, ids), maxGroupSize);
  }

  /** As `from`, but unless it `isNeeded` it leaves out the groups that are open and have errors. */
  static async forIntake(
    transaction: ProjectTransaction,
    starts: Placement[],
    maxGroupSize = Infinity,
  ): Promise<Router> {
    if (starts.length === 0) return new Router(transaction, new Map(), maxGroupSize);
    const ids = new Set(starts.flatMap(({ homeId, groupId }) => [homeId, groupId]));
    const unusual = await findUnusualStates(transaction, [...ids]);
    const router = new Router(transaction, unusual, maxGroupSize);
    return router.isNeeded ? Router.from(transaction, starts, maxGroupSize) : router;
  }

  /** False in the usual case, in which every error stays with its key. */
  get isNeeded(): boolean {
    return (
      this.#maxGroupSize < Infinity ||
      [...this.groups.values()].some(({ splitIds }) => splitIds.length > 0)
    );
  }

  async route(
    start: Placement,
    error: ErrorEvent,
    marks: StoredMarks | undefined,
  ): Promise<Placement> {
    let place = start;
    for (let hops = 0; hops < MOST_HOPS; hops += 1) {
      const hop = (await this.#branchFor(place, error, marks)) ?? (await this.#successorFor(place));
      if (!hop) break;
      const { keyId } = place;
      place = await this.#once(`key ${keyId} ${hop.group.id}`, () =>
        deriveKey(this.#transaction, keyId, hop.group.id, hop.group, hop.part),
      );
    }
    this.#arrivals.set(place.groupId, (this.#arrivals.get(place.groupId) ?? 0) + 1);
    await this.#group(place.groupId);
    return place;
  }

  async #branchFor(
    { homeId, groupId }: Placement,
    error: ErrorEvent,
    marks: StoredMarks | undefined,
  ): Promise<Hop | undefined> {
    for (const id of (await this.#group(homeId)).splitIds) {
      const [split] = await this.#once(`split ${id}`, () => findSplits(this.#transaction, [id]));
      const { field, keptValue } = present(split);
      const value = splitValueOf(error, marks, field);
      if (value === keptValue) continue;
      const part = branchPart(field, value);
      const origin = await this.#group(groupId);
      const group = await this.#once(`branch ${id} ${value}`, () =>
        this.#findOrStartBranch(origin, id, value, part),
      );
      if (group) return { group, part };
    }
    return undefined;
  }

  async #findOrStartBranch(origin: GroupState, splitId: number, value: string, part: string) {
    const transaction = this.#transaction;
    const known = await findBranchState(transaction, splitId, value);
    if (known || (await countBranches(transaction, splitId)) >= MOST_BRANCHES) return known;
    const id = await insertGroup(
      transaction,
      { ...origin, title: branchTitle(titleOf(origin), part) },
      { ...triageOf(origin), branchOfSplitId: splitId, branchValue: value },
    );
    await logActivity(transaction, [
      { groupId: id, kind: 'SPLIT', reason: `Split off from "${titleOf(origin)}" for ${part}.` },
    ]);
    return this.#group(id);
  }

  async #successorFor({ groupId }: Placement): Promise<Hop | undefined> {
    const full = await this.#group(groupId);
    if (!this.#isFull(full)) return undefined;
    const seriesId = full.seriesId ?? full.id;
    const latestId = await this.#once(`series ${seriesId}`, () =>
      findLatestSuccessorId(this.#transaction, seriesId),
    );
    const latest = await this.#group(latestId ?? full.id);
    const current = await this.#group(latest.rootId);
    const group = this.#isFull(current) ? await this.#startSuccessor(current, seriesId) : latest;
    return { group, part: `continued in group ${group.id}` };
  }

  async #startSuccessor(full: GroupState, seriesId: number): Promise<GroupState> {
    // A muted flood stays muted. A resolved one that goes on is news.
    const kept =
      full.status === 'RESOLVED' && !full.invariants ? ownershipOf(full) : triageOf(full);
    const id = await insertGroup(
      this.#transaction,
      { ...full, title: titleOf(full) },
      { ...kept, seriesId, predecessorId: full.id },
    );
    this.#answers.set(`series ${seriesId}`, Promise.resolve(id));
    const reason = `reached the maxGroupSize of ${this.#maxGroupSize}.`;
    await logActivity(this.#transaction, [
      {
        groupId: full.id,
        kind: 'CONTINUED',
        reason: `It is continued in a new group, having ${reason}`,
      },
      { groupId: id, kind: 'CONTINUED', reason: `It continues a group that ${reason}` },
    ]);
    return this.#group(id);
  }

  #isFull({ id, count }: GroupState): boolean {
    return count + (this.#arrivals.get(id) ?? 0) >= this.#maxGroupSize;
  }

  async #group(id: number): Promise<GroupState> {
    const state =
      this.groups.get(id) ?? present((await findGroupStates(this.#transaction, [id])).get(id));
    this.groups.set(id, state);
    return state;
  }

  /** Each question costs one query in a batch, however many errors raise it. */
  #once<Answer>(question: string, find: () => Promise<Answer>): Promise<Answer> {
    const answer =
      (this.#answers.get(question) as Promise<Answer> | undefined) ?? Promise.resolve(find());
    this.#answers.set(question, answer);
    return answer;
  }
}

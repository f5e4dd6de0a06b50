import { setTimeout } from 'node:timers/promises';
import { enforceLimit } from '../../../lib/limits.js';
import { Refusal } from '../../../lib/refusal.js';
import { ProjectGone } from '../../../store/db/live-projects.js';
import type { GroupFilter } from '../../../store/groups/group-filter.js';
import type { Access } from '../access-watch.js';
import { PAUSE_MS } from '../coalesce.js';
import type { Feed } from '../feed.js';
import { readListCursor, type Interruption, type ListPlace } from '../list-cursor.js';
import type { Position } from '../position.js';
import type { Stream } from '../stream.js';
import { LiveList, type GroupChange } from './live-list.js';
import { WindowReader } from './window-reader.js';

export interface ListRequest {
  projectIds: number[];
  /**
   * A cursor must have a place in a `named` project. Otherwise a project without one is new to the
   * client. `all` also takes in the projects that are made later.
   */
  reach: 'named' | 'readable' | 'all';
  filter: GroupFilter;
  after: string | undefined;
  access: Access;
}

/** Fixes where a live list starts, and gives the function that follows it from there. */
export async function followList(feed: Feed, request: ListRequest): Promise<Stream['deliveries']> {
  const { projectIds, reach, filter, after, access } = request;
  const place: ListPlace = after
    ? readListCursor(after)
    : { positions: await feed.endsOf(projectIds) };
  if (reach === 'named' && !projectIds.every((id) => place.positions.has(id)))
    throw new Refusal('BAD_INPUT', 'The cursor is from another project.');
  const list = new LiveList(feed, filter, access);
  for (const id of projectIds) {
    const position = place.positions.get(id);
    if (!position) list.addProject(id);
    else {
      list.positions.set(id, position);
      await list.readMembers(id);
    }
  }
  for (const [id, position] of list.positions) await feed.startFor(id, position);
  const interruption = await checked(feed, list, place.interruption);
  return (signal) => follow(feed, list, { interruption, reach }, signal);
}

/** Leaves out one of a project that the list does not follow. */
async function checked(feed: Feed, list: LiveList, interruption: Interruption | undefined) {
  const start = interruption && list.positions.get(interruption.projectId);
  if (!interruption || !start) return undefined;
  if (interruption.end <= start.commit)
    throw new Refusal('BAD_INPUT', 'The cursor in "after" is not from this subscription.');
  await feed.startFor(interruption.projectId, { commit: interruption.end, index: 0 });
  return interruption;
}

async function* follow(
  feed: Feed,
  list: LiveList,
  { interruption, reach }: { interruption?: Interruption; reach: ListRequest['reach'] },
  signal: AbortSignal,
): AsyncGenerator<GroupChange[]> {
  /** Each has a signal of its own, as Node warns of many listeners on one. */
  const readers = new Map<number, { reader: WindowReader; ended: AbortController }>();
  const ready = new Map<number, WindowReader>();
  let listed: number[] = [];
  let wake: (() => void) | undefined;

  function open(projectId: number, start: Position): WindowReader {
    const ended = new AbortController();
    const reader = new WindowReader(feed, projectId, start, ended.signal);
    readers.set(projectId, { reader, ended });
    return reader;
  }
  function listen(projectId: number, reader: WindowReader): void {
    void reader.whenReady().then(() => {
      ready.set(projectId, reader);
      wake?.();
    });
  }
  function stop(): void {
    for (const { ended } of readers.values()) ended.abort();
    wake?.();
  }
  function noteProjects(projectIds: number[]): void {
    listed = projectIds;
    if (listed.length > readers.size) wake?.();
  }

  const endWatch = reach === 'all' ? feed.projectWatch.watch(noteProjects) : undefined;
  signal.addEventListener('abort', stop);
  try {
    for (const [projectId, start] of list.positions) open(projectId, start);
    // A cursor has room for one interruption, so that window is finished before any other.
    if (interruption) {
      const { projectId, end, done } = interruption;
      const window = await readers.get(projectId)?.reader.readAgain(end);
      if (window) yield* list.tell(projectId, window, done, signal);
    }
    for (const [projectId, { reader }] of readers) listen(projectId, reader);
    while (!signal.aborted) {
      enforceLimit('listedProjects', listed.length, `The token covers ${listed.length} projects`);
      for (const id of listed) if (!readers.has(id)) listen(id, open(id, list.addProject(id)));
      const round = [...ready];
      ready.clear();
      if (round.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      let hasGroups = false;
      for (const [projectId, reader] of round) {
        const window = await reader.read(list.members.exactFrom(projectId));
        if (!window) return;
        hasGroups ||= window.groups.length > 0;
        yield* list.tell(projectId, window, 0, signal);
      }
      // Changes gather meanwhile, so that a storm gives few events.
      if (hasGroups) await setTimeout(PAUSE_MS, undefined, { ref: false });
      for (const [projectId, reader] of round) listen(projectId, reader);
    }
  } catch (error) {
    if (reach === 'named' || !(error instanceof ProjectGone)) throw error;
    // The client holds groups that left with no change in any feed.
    throw new Refusal('CURSOR_EXPIRED', 'A project was deleted. Query, then subscribe anew.');
  } finally {
    endWatch?.();
    signal.removeEventListener('abort', stop);
    stop();
    await Promise.allSettled([...readers.values()].map(({ reader }) => reader.close()));
  }
}

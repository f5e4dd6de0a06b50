import type { Logger } from 'pino';
import { Poller } from '../../jobs/poller.js';
import { Refusal } from '../../lib/refusal.js';
import type { Database } from '../../store/db/database.js';
import { ProjectGone } from '../../store/db/live-projects.js';
import { outlastOutage } from '../../store/db/outage.js';
import { readCommitRows, readFeedHeads } from '../../store/projects/changes.js';
import { AccessWatch } from './access-watch.js';
import { Channel, type Wake } from './channel.js';
import type { FeedEntry, Topic } from './feed-commit.js';
import { ListReads } from './lists/list-reads.js';
import { positionAfter, type Position } from './position.js';
import { ProjectWatch } from './project-watch.js';
import { SharedWork } from './shared-work.js';
import { Turns } from './turns.js';

/**
 * Other servers share a PostgreSQL database. Only the odd command shares a SQLite file. Hints do not
 * slow the poll, as a listener may hear nothing and not know it.
 */
const POLL_MS = { postgresql: 25, sqlite: 250 };
/** A page ends with the commit that brings it to this many entries. */
const ENTRIES_PER_PAGE = 200;
const WARNING = 'The feed could not be read';

export interface FeedPage {
  entries: FeedEntry[];
  /** Where the page after it starts. */
  next: Position;
  /** Whether more is ready to be read at once. */
  isBehind: boolean;
}

/** Lets subscribers follow the commits of this server and of all others. */
export class Feed {
  readonly accessWatch: AccessWatch;
  readonly projectWatch: ProjectWatch;
  readonly listReads: ListReads;
  readonly loads = new SharedWork<object[]>();
  readonly turns = new Turns();
  readonly #database: Database;
  readonly #log: Logger;
  readonly #pollMs: number;
  readonly #channels = new Map<number, Channel>();
  /** Runs from the first subscriber until a round finds none. */
  readonly #poller: Poller;
  #isListening = false;

  constructor(database: Database, log: Logger, pollMs = POLL_MS[database.dialect.name]) {
    this.#database = database;
    this.#log = log;
    this.#pollMs = pollMs;
    this.accessWatch = new AccessWatch(log);
    this.projectWatch = new ProjectWatch(database, log);
    // A filter can be slow to test, which must not hold up commits.
    this.listReads = new ListReads(database.forReaders(), (projectId) => this.headOf(projectId));
    this.#poller = new Poller({
      round: () => this.#poll(),
      everyMs: pollMs,
      isNeeded: () => this.#channels.size > 0,
      log,
      warning: WARNING,
    });
    database.events.on('commit', this.#refresh);
  }

  get subscribers(): number {
    return [...this.#channels.values()].reduce((sum, channel) => sum + channel.subscribers, 0);
  }

  async headOf(projectId: number): Promise<number> {
    return headIn(await readFeedHeads(this.#database, [projectId]), projectId);
  }

  /** Where each project's feed ends now. What is read afterward has all before that, tallies too. */
  async endsOf(projectIds: number[]): Promise<Map<number, Position>> {
    const heads = await readFeedHeads(this.#database, projectIds);
    await this.#database.tallies.awaitCurrent(projectIds);
    return new Map(projectIds.map((id) => [id, positionAfter(headIn(heads, id))]));
  }

  /** Fixes where a subscription starts: at `after`, which must still be in the feed, or else now. */
  async startFor(projectId: number, after: Position | undefined): Promise<Position> {
    const now = positionAfter(await this.headOf(projectId));
    if (!after || after.commit === now.commit) return after ?? now;
    const [first] = await readCommitRows(this.#database, projectId, after.commit, 1);
    if (first?.number !== after.commit) throw cursorExpired();
    return after;
  }

  /** Gives the changes of one topic, in order and without gaps. */
  async *follow(
    projectId: number,
    topic: Topic,
    start: Position,
    signal: AbortSignal,
  ): AsyncGenerator<FeedPage> {
    const channel = await outlastOutage(() => this.#join(projectId), signal);
    let position = start;
    let wake: Wake | undefined;
    // In Node 20, `signal.aborted` is slow to read on many different signals.
    let isEnded = signal.aborted;
    function interrupt(): void {
      isEnded = true;
      wake?.(0);
    }
    signal.addEventListener('abort', interrupt);
    try {
      for (;;) {
        if (isEnded) return;
        if (channel.isVoid) throw channel.isGone ? new ProjectGone() : cursorExpired();
        if (position.commit > channel.head) {
          const from = await new Promise<number>((resolve) =>
            channel.wait(topic, (wake = resolve)),
          );
          if (from > position.commit) position = { commit: from, index: 0 };
          continue;
        }
        const commits =
          channel.recent(position.commit) ??
          (await outlastOutage(() => channel.replay(position.commit), signal));
        do {
          const entries: FeedEntry[] = [];
          do {
            const commit = commits.shift();
            if (commit?.number !== position.commit) throw cursorExpired();
            for (const entry of commit.entries(topic, position.index)) entries.push(entry);
            position = positionAfter(commit.number);
          } while (commits.length > 0 && entries.length < ENTRIES_PER_PAGE);
          yield { entries, next: position, isBehind: position.commit <= channel.head };
        } while (commits.length > 0);
      }
    } finally {
      signal.removeEventListener('abort', interrupt);
      if (wake) channel.stopWaiting(topic, wake);
      channel.subscribers -= 1;
      if (channel.subscribers === 0 && this.#channels.get(projectId) === channel)
        this.#channels.delete(projectId);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#poller.close(), this.accessWatch.close(), this.projectWatch.close()]);
  }

  async #join(projectId: number): Promise<Channel> {
    let channel = this.#channels.get(projectId);
    if (!channel || channel.isVoid) {
      const head = await this.headOf(projectId);
      // It reads the latest commit, to know it again later.
      const fresh = new Channel(this.#database, projectId, Math.max(0, head - 1));
      await fresh.refresh(head);
      channel = this.#channels.get(projectId);
      if (!channel || channel.isVoid) this.#channels.set(projectId, (channel = fresh));
    }
    channel.subscribers += 1;
    this.#poller.start(this.#pollMs);
    if (!this.#isListening) this.#database.listenForHints(this.#refresh);
    this.#isListening = true;
    return channel;
  }

  async #poll(): Promise<void> {
    // Noted first, as a commit of this server's may move a channel on during the read.
    const known = [...this.#channels].map(([id, channel]) => ({ id, channel, was: channel.head }));
    const heads = await readFeedHeads(this.#database, [...this.#channels.keys()]);
    for (const { id, channel, was } of known) {
      const head = heads.get(id);
      channel.isGone = head === undefined;
      if (head === undefined || head < was) channel.makeVoid();
      else if (head > channel.head) await channel.refresh(head);
    }
  }

  readonly #refresh = (projectId: number): void => {
    this.#channels.get(projectId)?.refresh().catch(this.#warn);
  };

  readonly #warn = (err: unknown) => this.#log.warn({ err }, WARNING);
}

function headIn(heads: Map<number, number>, projectId: number): number {
  const head = heads.get(projectId);
  if (head === undefined) throw new ProjectGone();
  return head;
}

function cursorExpired(): Refusal {
  const message =
    'The feed no longer holds the changes after this cursor. Query, then subscribe anew.';
  return new Refusal('CURSOR_EXPIRED', message);
}

import type { Logger } from 'pino';
import { Refusal } from '../refusal.js';
import { readFeedHeads, type ChangeKind, type Commit } from '../store/changes.js';
import type { Database } from '../store/database.js';
import { outlastOutage } from '../store/outage.js';
import { present } from '../store/session.js';
import { Channel } from './channel.js';
import { positionAfter, type Position } from './position.js';

const POLL_MS = 250;
const IDLE_WAKE_MS = 1000;

export interface FeedEntry {
  id: number;
  /** Where to resume once this entry is handled. */
  next: Position;
}

export interface FeedPage {
  entries: FeedEntry[];
  /** Whether more is ready to be read at once. */
  isBehind: boolean;
}

/** Lets subscribers follow the commits of this server and of all others. */
export class Feed {
  readonly #database: Database;
  readonly #log: Logger;
  readonly #channels = new Map<number, Channel>();
  readonly #timers: NodeJS.Timeout[];
  #isPolling = false;

  constructor(database: Database, log: Logger) {
    this.#database = database;
    this.#log = log;
    database.events.on('commit', (projectId) => {
      this.#channels.get(projectId)?.refresh().catch(this.#warn);
    });
    this.#timers = [
      setInterval(() => void this.#poll().catch(this.#warn), POLL_MS),
      setInterval(() => this.#channels.forEach((channel) => channel.wake()), IDLE_WAKE_MS),
    ];
  }

  async headOf(projectId: number): Promise<number> {
    return present((await readFeedHeads(this.#database, [projectId])).get(projectId));
  }

  /** Fixes where a subscription starts: at `after` if that can be served, or else now. */
  async startFor(projectId: number, after: Position | undefined): Promise<Position> {
    const now = positionAfter(await this.headOf(projectId));
    if (after && after.commit > now.commit) throw cursorExpired();
    return after ?? now;
  }

  /**
   * Gives the changes of one kind, in order and without gaps. It gives an empty page every second
   * when idle, so that the reader can check that its token still holds.
   */
  async *follow(
    projectId: number,
    kind: ChangeKind,
    start: Position,
    signal: AbortSignal,
  ): AsyncGenerator<FeedPage> {
    const channel = await this.#join(projectId);
    let position = start;
    try {
      while (!signal.aborted) {
        if (position.commit > channel.head) await channel.wait(signal);
        const isDue = position.commit <= channel.head;
        const commits = await outlastOutage(() => channel.read(position.commit), signal);
        if (isDue && commits[0]?.number !== position.commit) throw cursorExpired();
        const entries = commits.flatMap((commit) => entriesOf(commit, kind, position));
        const last = commits.at(-1);
        if (last) position = positionAfter(last.number);
        yield { entries, isBehind: position.commit <= channel.head };
      }
    } finally {
      channel.subscribers -= 1;
      if (channel.subscribers === 0) this.#channels.delete(projectId);
    }
  }

  close(): void {
    this.#timers.forEach(clearInterval);
  }

  async #join(projectId: number): Promise<Channel> {
    let channel = this.#channels.get(projectId);
    if (!channel) {
      const head = await this.headOf(projectId);
      channel = this.#channels.get(projectId) ?? new Channel(this.#database, projectId, head);
      this.#channels.set(projectId, channel);
    }
    channel.subscribers += 1;
    return channel;
  }

  async #poll(): Promise<void> {
    if (this.#channels.size === 0 || this.#isPolling) return;
    this.#isPolling = true;
    try {
      const heads = await readFeedHeads(this.#database, [...this.#channels.keys()]);
      for (const [projectId, head] of heads) {
        const channel = this.#channels.get(projectId);
        if (channel && head > channel.head) await channel.refresh();
      }
    } finally {
      this.#isPolling = false;
    }
  }

  readonly #warn = (err: unknown) => this.#log.warn({ err }, 'The feed could not be read');
}

function entriesOf({ number, changes }: Commit, kind: ChangeKind, from: Position): FeedEntry[] {
  const first = number === from.commit ? from.index : 0;
  return changes.flatMap(([changeKind, id], index) =>
    changeKind === kind && index >= first
      ? [{ id, next: { commit: number, index: index + 1 } }]
      : [],
  );
}

function cursorExpired(): Refusal {
  const message =
    'The feed no longer holds the changes after this cursor. Query, then subscribe anew.';
  return new Refusal('CURSOR_EXPIRED', message);
}

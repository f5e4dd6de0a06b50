import type { Database } from '../../store/db/database.js';
import { findGroups } from '../../store/groups/group-list.js';
import type { Change } from '../../store/projects/change-text.js';
import { readCommits } from '../../store/projects/changes.js';
import {
  advanceWebhook,
  listWebhooksBehind,
  type FollowingWebhook,
} from '../../store/projects/webhooks.js';
import { ALERT_KINDS } from '../../store/queues/deliveries.js';
import { bodyOf } from './bodies.js';

/** A step ends with the commit that brings it to this many alerts. */
const ALERTS_PER_STEP = 500;
const COMMITS_PER_STEP = 50;
/** Commits without alerts are skipped in memory, and the position is saved only this often. */
const UNSAVED_COMMITS = 1000;

/** Turns the feed into deliveries. It reads behind intake, and never takes a project's lock. */
export class Collector {
  readonly #database: Database;
  /** For each webhook, the commit up to which this server found nothing to alert on. */
  readonly #quietUntil = new Map<number, number>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Takes one step for each webhook that is behind. */
  async collect(): Promise<void> {
    for (const webhook of await listWebhooksBehind(this.#database)) await this.#step(webhook);
  }

  async #step(webhook: FollowingWebhook): Promise<void> {
    const { id, projectId, project, feedPosition, format } = webhook;
    const [saved, head] = [Number(feedPosition), Number(project.feedHead)];
    const after = Math.max(saved, this.#quietUntil.get(id) ?? 0);
    if (after >= head) return;
    const commits = await readCommits(
      this.#database,
      projectId,
      after + 1,
      COMMITS_PER_STEP,
      ALERT_KINDS,
    );
    if (commits.length === 0 && head - saved < UNSAVED_COMMITS) {
      this.#quietUntil.set(id, head);
      return;
    }

    const changes: Change[] = [];
    let position = head;
    for (const commit of commits) {
      for (const change of commit.changes) if (isWanted(webhook, change)) changes.push(change);
      position = commit.number;
      if (changes.length >= ALERTS_PER_STEP) break;
    }
    const groupIds = changes.map(([, groupId]) => groupId);
    if (groupIds.length > 0) await this.#database.tallies.awaitCurrent([projectId]);
    const groups = await findGroups(this.#database, groupIds);
    const deliveries = changes.flatMap(([kind, groupId]) => {
      const event = kind === 'groupCreated' ? 'group.created' : 'group.regressed';
      const group = groups.get(groupId);
      return group ? { event, body: bodyOf({ event, project, group }, format) } : [];
    });
    await this.#database.write((session) => advanceWebhook(session, webhook, position, deliveries));
  }
}

function isWanted({ onCreated, onRegressed }: FollowingWebhook, [kind, , mark]: Change): boolean {
  if (kind === 'groupCreated') return onCreated && mark !== 'rearranged';
  return kind === 'groupRegressed' && onRegressed;
}

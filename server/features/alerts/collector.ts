import { findAddresses, findAssigneesToMail } from '../../store/alerts/assignees.js';
import { readFeedEnd, type FeedPlace } from '../../store/alerts/causes.js';
import {
  listGatheredAssignees,
  queueAlerts,
  queueDigests,
  readDigest,
  readLastEntryId,
  type Notice,
} from '../../store/alerts/digests.js';
import { replaceWithheld } from '../../store/alerts/withheld.js';
import type { Database } from '../../store/db/database.js';
import { readCommits } from '../../store/projects/changes.js';
import {
  advanceWebhook,
  listWebhooksWithNews,
  type FollowingWebhook,
} from '../../store/projects/webhooks.js';
import { ALERT_KINDS, type NewDelivery } from '../../store/queues/deliveries.js';
import type { Composer, Finding } from './composer.js';
import { errorIdsOf, eventsOf, judgeChanges, type Stretch } from './judge-changes.js';

/** A step ends with the commit that brings it to this many alerts. */
const ALERTS_PER_STEP = 500;
const COMMITS_PER_STEP = 50;
/** Commits without alerts are skipped in memory, and the position is saved only this often. */
const UNSAVED_COMMITS = 1000;
const LISTED_IN_DIGEST = 20;

/** Turns the feed into deliveries. It reads behind intake, and never takes a project's lock. */
export class Collector {
  readonly #database: Database;
  readonly #composer: Composer;
  readonly #canMail: boolean;
  /** For each webhook, the place up to which this server found nothing to alert on. */
  readonly #quietUntil = new Map<number, FeedPlace>();

  constructor(database: Database, composer: Composer, canMail: boolean) {
    this.#database = database;
    this.#composer = composer;
    this.#canMail = canMail;
  }

  /**
   * Takes one step for each webhook that is behind, and queues the digests that are due. One
   * webhook's failure does not keep the others waiting.
   */
  async collect(now = new Date()): Promise<void> {
    const failures: unknown[] = [];
    for (const webhook of await listWebhooksWithNews(this.#database, now))
      await this.#collectFor(webhook, now).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  async #collectFor(webhook: FollowingWebhook, now: Date): Promise<void> {
    await this.#step(webhook);
    if (webhook.digestDueAt && webhook.digestDueAt <= now) await this.#queueDigests(webhook);
  }

  async #step(webhook: FollowingWebhook): Promise<void> {
    const stretch = await this.#nextStretch(webhook);
    if (!stretch) return;
    const { to, commits } = stretch;
    const { notices, settledIds, withheld } = await judgeChanges(this.#database, webhook, stretch);
    const isQuiet = commits.length === 0 && settledIds.length === 0;
    if (isQuiet && to.commit - Number(webhook.feedPosition) < UNSAVED_COMMITS) {
      this.#quietUntil.set(webhook.id, to);
      return;
    }
    const alerts = await this.#composer.alerts(webhook, await this.#addressed(webhook, notices));
    await this.#database.write(async (session) => {
      if (!(await advanceWebhook(session, webhook, to))) return;
      await replaceWithheld(session, webhook, settledIds, withheld);
      await queueAlerts(session, webhook, alerts);
    });
  }

  async #nextStretch(webhook: FollowingWebhook): Promise<Stretch | undefined> {
    const { id, projectId, project, feedPosition, errorPosition } = webhook;
    const saved = { commit: Number(feedPosition), errorId: Number(errorPosition) };
    const quiet = this.#quietUntil.get(id);
    const from = quiet && quiet.commit > saved.commit ? quiet : saved;
    if (from.commit >= project.feedHead) return undefined;
    const end = await readFeedEnd(this.#database, projectId);
    const read = await readCommits(
      this.#database,
      projectId,
      from.commit + 1,
      COMMITS_PER_STEP,
      ALERT_KINDS,
    );
    const commits: Stretch['commits'] = [];
    let alerts = 0;
    for (const commit of read.filter(({ number }) => number <= end.commit)) {
      commits.push(commit);
      alerts += eventsOf(webhook, commit).length;
      if (alerts < ALERTS_PER_STEP && commits.length < COMMITS_PER_STEP) continue;
      const errorId = errorIdsOf(commits).at(-1) ?? from.errorId;
      return { from, to: { commit: commit.number, errorId }, commits };
    }
    return { from, to: end, commits };
  }

  /** Assignees are mailed without anyone asking for it, so a server that cannot do so says nothing. */
  async #addressed({ format, projectId }: FollowingWebhook, notices: Notice[]): Promise<Finding[]> {
    if (format !== 'ASSIGNEE') return notices;
    if (!this.#canMail || notices.length === 0) return [];
    const groupIds = notices.map(({ groupId }) => groupId);
    const assignees = await findAssigneesToMail(this.#database, projectId, groupIds);
    return notices.flatMap((notice) => {
      const personId = assignees.get(notice.groupId);
      return personId === undefined ? [] : { ...notice, personId };
    });
  }

  async #queueDigests(webhook: FollowingWebhook): Promise<void> {
    const lastId = await readLastEntryId(this.#database, webhook.id);
    const personIds =
      webhook.format === 'ASSIGNEE' ? await this.#gatheredFor(webhook, lastId) : [undefined];
    const deliveries: NewDelivery[] = [];
    for (const personId of personIds) {
      const part = { personId, lastId, take: LISTED_IN_DIGEST };
      const digest = await readDigest(this.#database, webhook.id, part);
      if (digest.first.length > 0)
        deliveries.push({ ...(await this.#composer.digest(webhook, digest)), personId });
    }
    await this.#database.write((session) => queueDigests(session, webhook, lastId, deliveries));
  }

  async #gatheredFor({ id, projectId }: FollowingWebhook, lastId: number): Promise<number[]> {
    const personIds = await listGatheredAssignees(this.#database, id, lastId);
    const addresses = await findAddresses(this.#database, projectId, personIds);
    return personIds.filter((personId) => addresses.has(personId));
  }
}

import { findLatestPassing } from '../../../store/alerts/causes.js';
import { claimCheck, listEpisodes, recordCheck } from '../../../store/alerts/episodes.js';
import {
  countPassingErrors,
  countPassingUsers,
  listRecentGroups,
} from '../../../store/alerts/recent-counts.js';
import { ruleOf, type AlertFilter } from '../../../store/alerts/rule.js';
import type { Database } from '../../../store/db/database.js';
import { listWebhooksToCheck, type FollowingWebhook } from '../../../store/projects/webhooks.js';
import { HOUR_MS } from '../../../store/tallies/hours.js';
import type { Figures } from '../alert.js';
import type { Composer } from '../composer.js';
import * as triggers from './trigger.js';

const CHECK_EVERY_MS = 10_000;
/** Any others are still high at the next check, or were only briefly. */
const ALERTS_PER_CHECK = 1000;
/** A sender's clock may be ahead by at least this much. */
const CLOCK_SKEW_MS = 5 * triggers.MINUTE_MS;

/** Checks thresholds and spikes. Servers share the webhooks, and intake knows nothing of it. */
export class TriggerChecker {
  readonly #database: Database;
  readonly #composer: Composer;

  constructor(database: Database, composer: Composer) {
    this.#database = database;
    this.#composer = composer;
  }

  async checkDue(stopping: AbortSignal): Promise<void> {
    const since = new Date(Date.now() - triggers.LONGEST_MINUTES * triggers.MINUTE_MS);
    for (const webhook of await listWebhooksToCheck(this.#database, since)) {
      if (stopping.aborted) return;
      if (await claimCheck(this.#database, webhook.id, CHECK_EVERY_MS))
        await this.check(webhook, new Date());
    }
  }

  async check(webhook: FollowingWebhook, now: Date): Promise<void> {
    const [database, rule] = [this.#database, ruleOf(webhook)];
    await database.tallies.awaitCurrent([webhook.projectId]);
    for (const trigger of triggers.triggersOf(rule)) {
      const { event } = trigger;
      const since = new Date(now.getTime() - triggers.periodMsOf(trigger) + 1);
      const high = await this.#findHigh(webhook.projectId, rule, trigger, since, now.getTime());
      const episodes = await listEpisodes(database, webhook.id, event);
      if (high.size === 0 && episodes.size === 0) continue;
      const lastingIds = [...high.keys()].filter((id) => episodes.has(id));
      const newIds = [...high.keys()].filter((id) => !episodes.has(id)).slice(0, ALERTS_PER_CHECK);
      const latest =
        newIds.length > 0 ? await findLatestPassing(database, newIds, rule, since) : [];
      const beginning = await this.#composer.alerts(
        webhook,
        [...latest].map(([groupId, errorId]) => ({
          event,
          groupId,
          errorId,
          figures: high.get(groupId),
        })),
      );
      const endBefore = new Date(triggers.episodesEndBefore(trigger, now.getTime()));
      const check = { event, at: now, lastingIds, endBefore, beginning };
      await database.write((session) => recordCheck(session, webhook, check));
    }
  }

  /** Each count costs more than the one before, and is made only of the groups that are left. */
  async #findHigh(
    projectId: number,
    filter: AlertFilter,
    trigger: triggers.Trigger,
    since: Date,
    nowMs: number,
  ): Promise<Map<number, Figures>> {
    const database = this.#database;
    const { of, minutes, factor } = trigger;
    const inHours = (ids: number[], { first, end }: { first: number; end: number }) =>
      countPassingErrors(
        database,
        projectId,
        ids,
        { ...filter, tags: [] },
        { since: new Date(first * HOUR_MS), until: new Date(end * HOUR_MS) },
      );
    const wanted = { ...trigger, since, statuses: ['OPEN' as const] };
    const firstSeen = await listRecentGroups(database, projectId, wanted);
    // Ending on a whole hour spares reading the errors of this one.
    const end = Math.ceil((nowMs + CLOCK_SKEW_MS) / HOUR_MS);
    const first = Math.floor(since.getTime() / HOUR_MS);
    const atMost = await inHours([...firstSeen.keys()], { first, end });
    const busy = [...atMost].filter(([, count]) => count >= trigger.count);

    const usual = new Map<number, number | undefined>();
    if (factor !== undefined) {
      const ids = busy.map(([id]) => id);
      const past = await inHours(ids, triggers.pastHoursAt(nowMs));
      for (const id of ids)
        usual.set(id, triggers.usualOf(past.get(id) ?? 0, firstSeen.get(id) ?? nowMs, nowMs));
    }
    const isEnough = ([id, count]: [number, number]) =>
      count >= triggers.neededFor(trigger, usual.get(id));

    const ids = busy.filter(isEnough).map(([id]) => id);
    const period = { since, until: new Date(end * HOUR_MS) };
    const counts = await (of === 'USERS'
      ? countPassingUsers(database, ids, filter, period)
      : countPassingErrors(database, projectId, ids, filter, period));
    return new Map(
      [...counts]
        .filter(isEnough)
        .map(([id, count]) => [id, { count, of, minutes, usual: rounded(usual.get(id)) }]),
    );
  }
}

function rounded(usual: number | undefined): number | undefined {
  return usual && Math.round(usual * 100) / 100;
}

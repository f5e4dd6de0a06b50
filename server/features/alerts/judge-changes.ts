import {
  findPassingArrivals,
  findReopeningErrors,
  keepPassedBefore,
  keepPassing,
  type FeedPlace,
} from '../../store/alerts/causes.js';
import type { Notice } from '../../store/alerts/digests.js';
import { leavesOutErrors, ruleOf, type GroupEvent } from '../../store/alerts/rule.js';
import { findWithheld, hasWithheld, type Withheld } from '../../store/alerts/withheld.js';
import type { Session } from '../../store/db/session.js';
import type { Change } from '../../store/projects/change-text.js';
import type { Commit } from '../../store/projects/changes.js';
import type { Webhook } from '../../store/projects/webhooks.js';

/** A stretch of the feed, with those of its commits that may call for alerts. */
export interface Stretch {
  from: FeedPlace;
  to: FeedPlace;
  commits: Commit[];
}

export interface Judgement {
  notices: Notice[];
  /** The groups for which nothing that was withheld before is to stay. */
  settledIds: number[];
  withheld: Withheld[];
}

function isWanted({ onCreated, onRegressed }: Webhook, event: GroupEvent): boolean {
  return event === 'group.created' ? onCreated : onRegressed;
}

function eventOf([kind, , mark]: Change): GroupEvent | undefined {
  if (kind === 'groupCreated') return mark === 'rearranged' ? undefined : 'group.created';
  return kind === 'groupRegressed' ? 'group.regressed' : undefined;
}

export function eventsOf(webhook: Webhook, { number, changes }: Commit) {
  return changes.flatMap((change) => {
    const event = eventOf(change);
    return event && isWanted(webhook, event) ? { event, groupId: change[1], commit: number } : [];
  });
}

export function errorIdsOf(commits: Commit[]): number[] {
  return commits.flatMap(({ changes }) =>
    changes.flatMap(([kind, id]) => (kind === 'occurrenceAdded' ? id : [])),
  );
}

/** A group that is new or has regressed is told of once, at its first error that passes the rule. */
export async function judgeChanges(
  session: Session,
  webhook: Webhook,
  { from, to, commits }: Stretch,
): Promise<Judgement> {
  const rule = ruleOf(webhook);
  const isChoosy = leavesOutErrors(rule);
  const events = commits.flatMap((commit) => eventsOf(webhook, commit));
  const isWaiting = isChoosy && (await hasWithheld(session, webhook.id));
  if (events.length === 0 && !isWaiting) return { notices: [], settledIds: [], withheld: [] };

  const afterId = isWaiting ? from.errorId : (errorIdsOf(commits)[0] ?? to.errorId + 1) - 1;
  const arrivals = { afterId, lastId: to.errorId };
  const passing = await findPassingArrivals(session, webhook.projectId, rule, arrivals);
  const regressions = events.filter(({ event }) => event === 'group.regressed');
  const causeIds = await findReopeningErrors(session, regressions);
  const causes = new Map(regressions.map((regression, at) => [regression, causeIds[at]]));
  const passingCauses = await keepPassing(
    session,
    causeIds.filter((id) => id !== null),
    rule,
  );

  const notices: Notice[] = [];
  const withheld = new Map<number, Withheld>();
  const settled = new Set<number>();
  for (const happened of events) {
    const { event, groupId } = happened;
    const causeId = causes.get(happened) ?? 0;
    const errorId = passingCauses.has(causeId)
      ? causeId
      : passing.get(groupId)?.find((id) => id > causeId);
    settled.add(groupId);
    withheld.delete(groupId);
    if (errorId === undefined && isChoosy) withheld.set(groupId, { event, groupId });
    else notices.push({ event, groupId, errorId: errorId ?? null });
  }

  const otherIds = isWaiting ? [...passing.keys()].filter((id) => !settled.has(id)) : [];
  const released = otherIds.length > 0 ? await findWithheld(session, webhook.id, otherIds) : [];
  // A merge or a regrouping may have given a waiting group errors that the webhook knows of.
  const newIds = released.flatMap(({ event, groupId }) =>
    event === 'group.created' ? groupId : [],
  );
  const known = await keepPassedBefore(session, newIds, rule, from.errorId);
  for (const { event, groupId, isOpen } of released) {
    settled.add(groupId);
    // Someone who has triaged it meanwhile knows of it.
    if (isOpen && !known.has(groupId) && isWanted(webhook, event))
      notices.push({ event, groupId, errorId: passing.get(groupId)?.[0] ?? null });
  }
  return { notices, settledIds: isChoosy ? [...settled] : [], withheld: [...withheld.values()] };
}

import type { Observer } from '../engine/grouping/key-draft.js';
import { checkForRegression } from '../groups/triage/regressions.js';
import type { ProjectCascade } from '../projects/project-cascades.js';
import type { ProjectTransaction } from '../store/db/database.js';
import { present } from '../store/db/session.js';
import { insertOccurrences } from '../store/occurrences/insert-occurrences.js';
import { findRepeats } from '../store/occurrences/sender-ids.js';
import { countDrops, type Drops } from '../store/projects/drops.js';
import { countHits } from '../store/projects/rules.js';
import type { Aggregator } from '../store/tallies/aggregator.js';
import type { KeyedError } from './keyed-error.js';
import type { Keyed } from './keyer.js';
import { placeErrors } from './place-errors.js';

/** The errors of one request. */
export interface Submission extends Keyed {
  projectId: number;
  receivedAt: Date;
  /** Some of its keys have been stored ahead of it. */
  hasEmptyKeys?: boolean;
}

/** Where an error was stored. A repeated one gets the place of the first. */
export interface Report {
  /** These two are unset for an error that was dropped. */
  occurrenceId?: number;
  groupId?: number;
  isNewGroup: boolean;
  isRepeat: boolean;
}

type Place = Pick<Report, 'occurrenceId' | 'groupId'>;

interface Arrival {
  error: KeyedError;
  receivedAt: Date;
  report: Report;
}

interface Counters {
  observe: Observer;
  tallies: Aggregator;
}

/** Stores errors of any kind, new or known. Gives a report for each error of each request, in order. */
export async function recordErrors(
  transaction: ProjectTransaction,
  grouping: ProjectCascade,
  submissions: Submission[],
  counters: Counters,
): Promise<Map<Submission, Report[]>> {
  const stored = await findRepeats(
    transaction,
    submissions.flatMap(({ errors }) => errors.flatMap(({ columns }) => columns.senderId ?? [])),
  );
  const bySenderId = new Map<string, Place>(stored);
  const kept: Arrival[] = [];
  const drops: Drops[] = [];
  const ruleIds: number[] = [];
  const repeats: [Report, first: Place][] = [];

  function sort(error: KeyedError, receivedAt: Date): Report {
    const { senderId } = error.columns;
    const first = senderId === null ? undefined : bySenderId.get(senderId);
    const report: Report = {
      occurrenceId: undefined,
      groupId: undefined,
      isNewGroup: false,
      isRepeat: !!first,
    };
    if (first) {
      repeats.push([report, first]);
      return report;
    }
    if (senderId !== null) bySenderId.set(senderId, report);
    if (error.marks?.ruleIds) ruleIds.push(...error.marks.ruleIds);
    if (error.isDropped) drops.push({ at: receivedAt, count: 1, ...dropOf(grouping, error) });
    else kept.push({ error, receivedAt, report });
    return report;
  }

  const reports = new Map(
    submissions.map((one) => [one, one.errors.map((error) => sort(error, one.receivedAt))]),
  );
  const hasNewKeys =
    kept.length > 0 && (await storeErrors(transaction, grouping, kept, counters.observe));
  // Background work takes a key with a count of 0 to have no errors.
  if (hasNewKeys || submissions.some(({ hasEmptyKeys }) => hasEmptyKeys))
    await counters.tallies.completeIn(transaction);
  await countDrops(transaction, drops);
  await countHits(transaction, ruleIds);
  for (const [report, { occurrenceId, groupId }] of repeats)
    Object.assign(report, { occurrenceId, groupId });
  return reports;
}

export function dropOf(
  { droppingRuleIds }: ProjectCascade,
  { marks }: KeyedError,
): Pick<Drops, 'reason' | 'ruleId'> {
  const ruleId = marks?.ruleIds?.find((id) => droppingRuleIds.has(id));
  return { reason: ruleId === undefined ? 'PLUGIN' : 'RULE', ruleId };
}

/** Fills in their reports. Gives whether any is the first of its key or of its group. */
async function storeErrors(
  transaction: ProjectTransaction,
  grouping: ProjectCascade,
  arrivals: Arrival[],
  observe: Observer,
): Promise<boolean> {
  const errors = arrivals.map(({ error }) => error);
  const { places, groups, hasNewKeys } = await placeErrors(transaction, grouping, errors, observe);
  const placed = arrivals.map(({ error, receivedAt, report }, index) => {
    const { keyId, groupId } = present(places[index]);
    return { keyId, groupId, encoded: error, receivedAt, report };
  });
  const numbered = await insertOccurrences(transaction, placed);
  const byGroup = new Map<number, typeof placed>();
  for (const [occurrenceId, one] of numbered) {
    one.report.occurrenceId = occurrenceId;
    one.report.groupId = one.groupId;
    const others = byGroup.get(one.groupId);
    if (others) others.push(one);
    else byGroup.set(one.groupId, [one]);
  }
  for (const [groupId, members] of byGroup) {
    const group = groups.get(groupId);
    const isNew = group?.count === 0;
    present(members[0]).report.isNewGroup = isNew;
    if (isNew) transaction.changes.push(['groupCreated', groupId]);
    if (!isNew || members.length > 1) transaction.changes.push(['groupUpdated', groupId]);
    if (group && group.status !== 'OPEN')
      await checkForRegression(
        transaction,
        group,
        members.map(({ encoded }) => encoded.whole().event),
        members.map(({ report }) => report.occurrenceId),
      );
  }
  return hasNewKeys || transaction.changes.some(([kind]) => kind === 'groupCreated');
}

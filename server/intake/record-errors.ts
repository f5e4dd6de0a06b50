import type { ErrorEvent, ReportedError } from '../event/error-event.js';
import type { Observer } from '../grouping/hearing.js';
import type { Key } from '../grouping/key.js';
import type { ProjectTransaction } from '../store/database.js';
import { countDrops, type Drops } from '../store/drops.js';
import { findRepeats, insertOccurrences, type NewOccurrence } from '../store/insert-occurrences.js';
import { encodeError, type EncodedError } from '../store/occurrence-codec.js';
import { placeKeys } from '../store/place-keys.js';
import { countHits } from '../store/rules.js';
import { present } from '../store/session.js';
import { checkForRegression } from '../triage/regressions.js';
import { Router } from '../triage/router.js';
import type { ProjectCascade } from './project-cascades.js';

export interface ParsedError {
  error: ReportedError;
  event: ErrorEvent;
  receivedAt: Date;
}

export interface KeyedError extends ParsedError {
  key: Key;
  encoded: EncodedError;
}

/** Does the work on an error that needs no lock. */
export function withKey({ error, event, receivedAt }: ParsedError, key: Key): KeyedError {
  const { groupedUrl, captures } = key.marks ?? {};
  const marked = groupedUrl || captures ? { ...error, groupedUrl, captures } : error;
  return { error: marked, event, key, receivedAt, encoded: encodeError(marked) };
}

/** Where an error was stored. A repeated one gets the place of the first. */
export interface Report {
  /** These two are unset for an error that was dropped. */
  occurrenceId?: number;
  groupId?: number;
  isNewGroup: boolean;
  isRepeat: boolean;
}

/** Stores a batch of errors, and gives a report for each, in order. */
export async function recordErrors(
  transaction: ProjectTransaction,
  grouping: ProjectCascade,
  errors: KeyedError[],
  observe: Observer,
): Promise<Report[]> {
  const bySenderId: Map<string, Pick<Report, 'occurrenceId' | 'groupId'>> = await findRepeats(
    transaction,
    errors.flatMap(({ error }) => error.id ?? []),
  );
  const seen = new Set(bySenderId.keys());
  const fresh = errors.filter(
    ({ error: { id } }) => id === undefined || (!seen.has(id) && seen.add(id)),
  );
  const kept = fresh.filter(({ key }) => !key.isDropped);
  const dropped = fresh.filter(({ key }) => key.isDropped);
  const reports =
    kept.length > 0
      ? await storeErrors(transaction, grouping, kept, observe)
      : new Map<KeyedError, Report>();
  for (const keyed of dropped) reports.set(keyed, { isNewGroup: false, isRepeat: false });
  await countDrops(
    transaction,
    dropped.map((keyed) => dropOf(grouping, keyed)),
  );
  await countHits(
    transaction,
    fresh.flatMap(({ key }) => key.marks?.ruleIds ?? []),
  );
  return errors.map((keyed) => {
    const { id } = keyed.error;
    const report = reports.get(keyed);
    if (report && id !== undefined) bySenderId.set(id, report);
    return report ?? { ...present(bySenderId.get(present(id))), isNewGroup: false, isRepeat: true };
  });
}

function dropOf({ droppingRuleIds }: ProjectCascade, { key, receivedAt }: KeyedError): Drops {
  const ruleId = key.marks?.ruleIds?.find((id) => droppingRuleIds.has(id));
  return { reason: ruleId === undefined ? 'PLUGIN' : 'RULE', ruleId, at: receivedAt, count: 1 };
}

async function storeErrors(
  transaction: ProjectTransaction,
  { index, cascade }: ProjectCascade,
  errors: KeyedError[],
  observe: Observer,
): Promise<Map<KeyedError, Report>> {
  const known = cascade.maxGroupSize ? undefined : transaction.known?.places;
  const unsure = errors.filter(({ key }) => !known?.has(key.hash));
  const places = await placeKeys(transaction, index, unsure, observe);
  const router = await Router.forIntake(transaction, [...places.values()], cascade.maxGroupSize);
  const { isNeeded, groups } = router;
  const placed: (NewOccurrence & { keyed: KeyedError })[] = [];
  for (const keyed of errors) {
    const { key, error, event, encoded, receivedAt } = keyed;
    const start = places.get(key.hash);
    const { keyId, groupId } =
      start && isNeeded ? await router.route(start, event) : present(start ?? known?.get(key.hash));
    placed.push({ keyId, groupId, keyed, error, encoded, receivedAt });
  }
  // A new key may yet be rolled back.
  for (const [hash, place] of isNeeded || transaction.hasNewKeys ? [] : places)
    if (!groups.has(place.groupId)) known?.set(hash, place);

  const reports = new Map<KeyedError, Report>();
  const arrivals = new Map<number, ErrorEvent[]>();
  for (const [occurrenceId, { keyed, groupId }] of await insertOccurrences(transaction, placed)) {
    const events = arrivals.get(groupId) ?? [];
    const isNewGroup = events.length === 0 && groups.get(groupId)?.count === 0;
    events.push(keyed.event);
    arrivals.set(groupId, events);
    reports.set(keyed, { occurrenceId, groupId, isNewGroup, isRepeat: false });
  }
  for (const [groupId, events] of arrivals) {
    const group = groups.get(groupId);
    const isNew = group?.count === 0;
    if (isNew) transaction.changes.push(['groupCreated', groupId]);
    if (!isNew || events.length > 1) transaction.changes.push(['groupUpdated', groupId]);
    if (group && group.status !== 'OPEN') await checkForRegression(transaction, group, events);
  }
  return reports;
}

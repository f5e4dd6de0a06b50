import type { Symbolicator } from '../artifacts/symbolicator.js';
import { cleanError } from '../engine/event/clean-error.js';
import type { ErrorEvent } from '../engine/event/error-event.js';
import type { ErrorInput } from '../engine/event/error-input.js';
import {
  compareKeys,
  differencesBetween,
  type Comparison,
} from '../engine/grouping/differences.js';
import { withMatching, type Key } from '../engine/grouping/key.js';
import { formerKeyFor } from '../groups/carry-over/former-keys.js';
import type { ProjectCascade } from '../projects/project-cascades.js';
import { present, type Session } from '../store/db/session.js';
import { findGroupStates } from '../store/groups/group-states.js';
import { findKeyByHash, findKeys } from '../store/keys/keys.js';
import { withoutOwnSecrets } from './keyed-error.js';

export interface DryRun {
  /** As the project's rules shape it. */
  event: ErrorEvent;
  key: Key;
  isKnownKey: boolean;
  /** Unset where the error would start or bring back a group, or be dropped. */
  groupId?: number;
}

/** What would become of an error now. Nothing is stored or learned. */
export async function dryRun(
  { database: session, symbolicator }: { database: Session; symbolicator: Symbolicator },
  { projectId, cascade, index }: ProjectCascade,
  input: ErrorInput,
  subject: string,
): Promise<DryRun> {
  const error = cleanError(input, new Date(), subject);
  const parsed = present((await symbolicator.symbolicateNew(projectId, [error]))[0]);
  const reported = withoutOwnSecrets(parsed, cascade).event;
  const event = present((await cascade.shapeAll([reported]))[0]);
  const key = await cascade.explainAsync(reported);
  const holder = await findKeyByHash(session, projectId, key.hash);
  const carried = holder?.explanation.carried;
  const known = carried?.isSuperseded ? undefined : holder;
  if (key.isDropped) return { event, key, isKnownKey: !!known };
  if (known && carried?.isHomeEmptied) {
    // The error would bring back its former group, which no id leads to until then.
    const [home] = (await findGroupStates(session, [known.homeId])).values();
    if (home?.isMergedByRegroup) return { event, key, isKnownKey: true };
  }
  if (known) {
    const explanation = { ...key.explanation, match: known.explanation.match };
    const [former] = (await findKeys(session, [formerKeyFor(carried, reported) ?? 0])).values();
    const { groupId } = former ?? known;
    return { event, key: { ...key, explanation }, isKnownKey: true, groupId };
  }
  if (key.targetGroupId !== undefined) {
    const [target] = (await findGroupStates(session, [key.targetGroupId])).values();
    const groupId = target?.projectId === projectId ? target.rootId : undefined;
    return { event, key, isKnownKey: false, groupId };
  }
  await index.catchUp(session);
  const matching = index.matchers.match(key);
  const [matched] = (await findKeys(session, matching.match ? [matching.match.id] : [])).values();
  const explanation = withMatching(key.explanation, matching);
  return { event, key: { ...key, explanation }, isKnownKey: false, groupId: matched?.groupId };
}

/** Stored groups have the last word: people merge and split them, and matchers learn from them. */
export function compareDryRuns({ cascade }: ProjectCascade, a: DryRun, b: DryRun): Comparison {
  if (a.key.isDropped || b.key.isDropped) {
    return { sameGroup: false, reasons: ['An error that is dropped is in no group.'] };
  }
  const alone = compareKeys(cascade.plugins, a.key, b.key);
  const sameGroup = a.groupId === b.groupId;
  if ((a.groupId ?? b.groupId) === undefined || sameGroup === alone.sameGroup) return alone;
  const verdict = sameGroup
    ? 'The project has them in one group all the same, by a rule, a merge or what it has learned.'
    : 'The project has them apart, by a split or because one is closer to another key.';
  return { sameGroup, reasons: [...differencesBetween(a.key, b.key), verdict] };
}

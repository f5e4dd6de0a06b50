import { cleanError } from '../event/clean-error.js';
import type { ErrorEvent } from '../event/error-event.js';
import type { ErrorInput } from '../event/error-input.js';
import { compareKeys, differencesBetween, type Comparison } from '../grouping/differences.js';
import { withMatching, type Key } from '../grouping/key.js';
import { parseError } from '../stacks/parse-error.js';
import { findKeyByHash, findKeys } from '../store/keys.js';
import type { Session } from '../store/session.js';
import type { ProjectCascade } from './project-cascades.js';

export interface DryRun {
  event: ErrorEvent;
  key: Key;
  isKnownKey: boolean;
  /** Unset where the error would start a group. */
  groupId?: number;
}

/** What would become of an error now. Nothing is stored or learned. */
export async function dryRun(
  session: Session,
  { projectId, cascade, index }: ProjectCascade,
  input: ErrorInput,
  subject: string,
): Promise<DryRun> {
  const event = parseError(cleanError(input, new Date(), subject));
  const key = cascade.explain(event);
  const known = await findKeyByHash(session, projectId, key.hash);
  if (known) {
    const explanation = { ...key.explanation, match: known.explanation.match };
    return { event, key: { ...key, explanation }, isKnownKey: true, groupId: known.groupId };
  }
  await index.catchUp(session);
  const matching = index.matchers.match(key);
  const [matched] = (await findKeys(session, matching.match ? [matching.match.id] : [])).values();
  const explanation = withMatching(key.explanation, matching);
  return { event, key: { ...key, explanation }, isKnownKey: false, groupId: matched?.groupId };
}

/** Stored groups have the last word: people merge and split them, and matchers learn from them. */
export function compareDryRuns({ cascade }: ProjectCascade, a: DryRun, b: DryRun): Comparison {
  const alone = compareKeys(cascade.plugins, a.key, b.key);
  const sameGroup = a.groupId === b.groupId;
  if ((a.groupId ?? b.groupId) === undefined || sameGroup === alone.sameGroup) return alone;
  const verdict = sameGroup
    ? 'The project has them in one group all the same, by a merge or by what it has learned.'
    : 'The project has them apart, by a split or because one is closer to another key.';
  return { sameGroup, reasons: [...differencesBetween(a.key, b.key), verdict] };
}

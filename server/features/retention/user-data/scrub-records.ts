import { z } from 'zod';
import { userDigest } from '../../../engine/event/user-digest.js';
import type { Database, ProjectTransaction } from '../../../store/db/database.js';
import { clearLinks } from '../../../store/groups/proposals.js';
import { replaceReasons } from '../../../store/groups/activity.js';
import { findGroupStates } from '../../../store/groups/group-states.js';
import { updateEachGroup } from '../../../store/groups/update-groups.js';
import { findKeys } from '../../../store/keys/keys.js';
import { clearLastErrors } from '../../../store/projects/plugin-usage.js';
import { outdateCascades } from '../../../store/projects/projects.js';
import { searchRecords } from '../../../store/projects/record-texts.js';
import { rewriteSwitchOffReasons } from '../../../store/projects/registered-plugins.js';
import { clearShadowReports } from '../../../store/projects/shadows.js';
import { deleteDeliveries, deliveriesOfLostErrors } from '../../../store/queues/deliveries.js';
import { deleteDumpsOf, findDumps } from '../../../store/queues/dumps.js';
import { readFields } from '../../native/dumps/form-fields.js';
import { storedUserId } from './find.js';
import { forgetValues } from './forget-values.js';
import { DELETED_TEXT } from './rewrite-keys.js';

export interface Scrubbing {
  database: Database;
  projectId: number;
  userId: string;
  step: (work: (transaction: ProjectTransaction) => Promise<unknown>) => Promise<void>;
}

/** Blanks the reasons that have one of these titles or values in quotes. */
export async function scrubActivity(
  { database, projectId, step }: Scrubbing,
  texts: Set<string>,
): Promise<void> {
  function isQuoting(reason: string): boolean {
    const marks = [...reason.matchAll(/"/g)].map(({ index }) => index);
    // A title may have quotes of its own.
    return marks.some((open) =>
      marks.some((close) => open < close && texts.has(reason.slice(open + 1, close))),
    );
  }
  for await (const ids of searchRecords(database, projectId, 'activityReasons', isQuoting))
    await step((transaction) => replaceReasons(transaction, ids, `${DELETED_TEXT}.`));
}

/** A Slack body escapes its text, so only letters and digits are compared. */
function bare(text: string): string {
  return text.replaceAll(/&(?:amp|lt|gt);|[^\p{L}\p{N}]/gu, '');
}

/** Deletes the alerts, sent or not, that name one of these titles or culprits, or quote a deleted error. */
export async function scrubDeliveries(
  { database, projectId, step }: Scrubbing,
  texts: Set<string>,
): Promise<void> {
  const named = new Set([...texts].map(bare).filter(Boolean));
  function isNaming(body: string): boolean {
    const found: string[] = [];
    JSON.parse(body, (name, value: unknown) => {
      if (typeof value === 'string' && ['title', 'culprit', 'text'].includes(name))
        found.push(value);
      return value;
    });
    return found.some((text) => named.has(bare(text)));
  }
  for await (const ids of searchRecords(database, projectId, 'deliveryBodies', isNaming))
    await step((transaction) => deleteDeliveries(transaction, ids));
  for await (const ids of deliveriesOfLostErrors(database, projectId))
    await step((transaction) => deleteDeliveries(transaction, ids));
}

/** A dump that a rule dropped has no occurrence, but keeps the fields of its form. */
export async function scrubDroppedDumps({ database, projectId, userId, step }: Scrubbing) {
  const fields = z.record(z.string(), z.string());
  const isTheirs = (text: string) =>
    storedUserId(readFields(fields.parse(JSON.parse(text))).userId) === userId;
  for await (const ids of searchRecords(database, projectId, 'droppedDumpFields', isTheirs)) {
    const dumps = await findDumps(database, ids);
    const senders = dumps.map(({ uuid }) => ({ projectId, senderId: uuid }));
    await step((transaction) => deleteDumpsOf(transaction, senders));
  }
}

export async function scrubWatches({ database, projectId, userId, step }: Scrubbing) {
  const digest = userDigest(userId);
  const isCounting = (watch: string) => watch.includes(digest);
  for await (const ids of searchRecords(database, projectId, 'groupWatches', isCounting)) {
    await step(async (transaction) => {
      const groups = await findGroupStates(transaction, ids);
      const watches = [...groups.values()].flatMap(({ id, watch }) => {
        if (!watch) return [];
        return { id, watch: { ...watch, users: watch.users.filter((user) => user !== digest) } };
      });
      await updateEachGroup(transaction, watches);
    });
  }
}

/** The values that keys have kept of their errors, for matchers. */
export async function scrubValues({ database, projectId, userId, step }: Scrubbing) {
  const digest = userDigest(userId);
  const isNaming = (features: string) => features.includes(digest);
  for await (const ids of searchRecords(database, projectId, 'keyFeatures', isNaming)) {
    await step(async (transaction) => {
      const keys = [...(await findKeys(transaction, ids)).values()];
      const theirs = keys.filter(({ values }) => values?.user === digest);
      await forgetValues(transaction, theirs, `${DELETED_TEXT}.`);
    });
  }
}

/** These may quote any error, and nothing says whose. Running shadows report again. */
export async function clearFindings(transaction: ProjectTransaction): Promise<void> {
  await clearShadowReports(transaction);
  // This makes them start over, and so forget the errors that they have read.
  await outdateCascades(transaction);
  await clearLastErrors(transaction);
  await clearLinks(transaction);
  await rewriteSwitchOffReasons(transaction, (reason) => reason.replace(/ The last time: .*/s, ''));
}

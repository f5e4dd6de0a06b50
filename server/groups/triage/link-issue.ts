import { z } from 'zod';
import type { ProjectTransaction } from '../../store/db/database.js';
import type { Author } from '../../store/groups/activity.js';
import { setOwnership } from './ownership.js';
import { currentGroup } from './targets.js';

const LONGEST_URL = 2000;

/** It is kept as a browser would read it, so that the scheme checked here is the one that a click uses. */
export const issueUrl = z
  .string()
  .trim()
  .max(LONGEST_URL)
  .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), 'give an http or https URL')
  .transform((text) => new URL(text))
  .refine(({ username, password }) => !username && !password, 'leave out the user and password')
  .transform(({ href }) => href)
  .pipe(z.string().max(LONGEST_URL));

/** Null removes the link. Gives the id that the group has now. */
export async function linkIssue(
  transaction: ProjectTransaction,
  id: number,
  url: string | null,
  author: Author,
): Promise<number> {
  const group = await currentGroup(transaction, id);
  const entry =
    url === null
      ? ({ kind: 'UNLINKED', reason: 'Removed its link to an issue.' } as const)
      : ({ kind: 'LINKED', reason: `Linked it to ${url}` } as const);
  if ((url ?? group.issueUrl) !== null)
    await setOwnership(transaction, [group], { issueUrl: url }, { ...entry, ...author });
  return group.id;
}

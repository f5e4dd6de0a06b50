import { z } from 'zod';
import type { Session } from './session.js';

const change = z.tuple([
  z.enum([
    'groupCreated',
    'groupUpdated',
    'groupRegressed',
    'groupRemoved',
    'occurrenceAdded',
    'jobUpdated',
  ]),
  z.number(),
  /** Marks a group that was made from known errors, as by a split, and so calls for no alert. */
  z.literal('rearranged').optional(),
]);

/** What happened, and the id of the group, occurrence or job that it happened to. */
export type Change = z.output<typeof change>;
export type ChangeKind = Change[0];

export interface Commit {
  number: number;
  changes: Change[];
}

const changeList = z.array(change);

export async function readCommits(
  session: Session,
  projectId: number,
  from: number,
  take: number,
  /** Leaves out the commits that have no change of these kinds. */
  kinds?: ChangeKind[],
): Promise<Commit[]> {
  const OR = kinds?.map((kind) => ({ changes: { contains: kind } }));
  const rows = await session.prisma.commit.findMany({
    where: { projectId, number: { gte: from }, OR },
    orderBy: { number: 'asc' },
    take,
  });
  return rows.map((row) => ({
    number: Number(row.number),
    changes: changeList.parse(JSON.parse(row.changes)),
  }));
}

/** The number of each project's latest commit. */
export async function readFeedHeads(
  session: Session,
  projectIds: number[],
): Promise<Map<number, number>> {
  const rows = await session.prisma.project.findMany({
    where: { id: { in: projectIds } },
    select: { id: true, feedHead: true },
  });
  return new Map(rows.map(({ id, feedHead }) => [id, Number(feedHead)]));
}

// A sign-in is what users call a session. In the store, that word is taken.
import { randomBytes } from 'node:crypto';
import type { Session } from '../db/session.js';
import type { SignIn } from '../generated/sqlite/client.js';
import { hashSecret } from '../projects/tokens.js';

export type { SignIn };

/** Past this, a person's oldest ends. */
const MOST_OF_A_PERSON = 50;

const lasting = () => ({ expiresAt: { gt: new Date() } });

/** Gives the secret of its cookie. It also deletes those that have expired. */
export async function startSignIn(
  { prisma }: Session,
  start: Pick<SignIn, 'personId' | 'expiresAt' | 'browser'>,
): Promise<string> {
  const secret = randomBytes(32).toString('base64url');
  await prisma.signIn.create({
    data: { ...start, hash: hashSecret(secret), createdAt: new Date() },
  });
  const [surplus] = await prisma.signIn.findMany({
    where: { personId: start.personId },
    orderBy: { id: 'desc' },
    skip: MOST_OF_A_PERSON,
    take: 1,
  });
  const oldest = { personId: start.personId, id: { lte: surplus?.id ?? 0 } };
  await prisma.signIn.deleteMany({ where: { OR: [oldest, { NOT: lasting() }] } });
  return secret;
}

/** Unless it has expired. */
export function findSignIn({ prisma }: Session, where: { id: number } | { hash: string }) {
  return prisma.signIn.findFirst({
    where: { ...where, ...lasting() },
    include: { person: { include: { roles: true } } },
  });
}

/** For each of these people in turn, those that have not expired, the latest first. */
export async function listSignIns({ prisma }: Session, personIds: number[]): Promise<SignIn[][]> {
  const all = await prisma.signIn.findMany({
    where: { personId: { in: personIds }, ...lasting() },
  });
  all.sort((a, b) => b.id - a.id);
  return personIds.map((id) => all.filter(({ personId }) => personId === id));
}

/** Gives how many there were. */
export async function endSignIns(
  { prisma }: Session,
  where: { id: number } | { personId: number },
): Promise<number> {
  return (await prisma.signIn.deleteMany({ where: { ...where, ...lasting() } })).count;
}

import { hash, randomBytes } from 'node:crypto';
import { z } from 'zod';
import { keepProject } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import type { Prisma, Token } from '../generated/sqlite/client.js';
import { takeTurnAtStart } from './projects.js';

export type { Token };

/** Each role may do all that the ones before it may. */
export const TOKEN_ROLES = ['READ', 'WRITE', 'ADMIN'] as const;
export type TokenRole = (typeof TOKEN_ROLES)[number];

/** Reads the role of a stored token or person. */
export const storedRole = z.enum(TOKEN_ROLES);

export interface IssuedToken {
  token: Token;
  secret: string;
}

/** A secret is 192 random bits, so a fast hash is enough. */
export function hashSecret(secret: string): string {
  return hash('sha256', secret);
}

export function findToken(
  session: Session,
  where: Pick<Token, 'id'> | Pick<Token, 'hash'>,
): Promise<Token | null> {
  return session.prisma.token.findUnique({ where });
}

/** Those of some projects, or for null all. Oldest first. `query` is what a GraphQL field wants read along. */
export function listTokens(
  session: Session,
  projectIds: number[] | null,
  query: Pick<Prisma.TokenFindManyArgs, 'include'>,
): Promise<Token[]> {
  const where = projectIds ? { projectId: { in: projectIds } } : {};
  return session.prisma.token.findMany({ ...query, where, orderBy: { id: 'asc' } });
}

export async function issueToken(
  session: Session,
  grant: { name: string; role: TokenRole; projectId: number | null; expiresAt?: Date | null },
): Promise<IssuedToken> {
  if (grant.projectId !== null) await keepProject(session, grant.projectId);
  const secret = `sheaf_${randomBytes(24).toString('base64url')}`;
  const token = await session.prisma.token.create({
    data: { ...grant, hash: hashSecret(secret), createdAt: new Date() },
  });
  return { token, secret };
}

/** Issues the first global admin token. Once there has been one, even a revoked one, it does nothing. */
export async function issueFirstToken(session: Session): Promise<IssuedToken | undefined> {
  await takeTurnAtStart(session);
  const grant = { role: 'ADMIN', projectId: null } as const;
  if ((await session.prisma.token.count({ where: grant })) > 0) return undefined;
  return issueToken(session, { name: 'First start', ...grant });
}

export async function revokeToken({ prisma }: Session, id: number): Promise<Token> {
  await prisma.token.updateMany({
    where: { id, revokedAt: null },
    data: { revokedAt: new Date() },
  });
  return prisma.token.findUniqueOrThrow({ where: { id } });
}

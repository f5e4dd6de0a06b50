import { enforceLimit } from '../../lib/limits.js';
import { keepProject, keepProjects } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import type { Person, PersonRole } from '../generated/sqlite/client.js';
import { takeTurnAtStart } from '../projects/projects.js';
import type { TokenRole } from '../projects/tokens.js';

export type { PersonRole };
export type PersonWithRoles = Person & { roles: PersonRole[] };

/** A role in one project or, for null, in all. */
export interface RoleIn {
  role: TokenRole;
  projectId: number | null;
}

type Details = Pick<Person, 'login' | 'name' | 'email'> & Partial<Pick<Person, 'subject'>>;

const WITH_ROLES = { include: { roles: { orderBy: { id: 'asc' } } } } as const;

/** Those who change people or roles take turns, so that no two make the same. */
export const takeTurnWithPeople = takeTurnAtStart;

export function findPerson(
  { prisma }: Session,
  where: { id: number } | { login: string } | { subject: string },
): Promise<PersonWithRoles | null> {
  return prisma.person.findUnique({ where, ...WITH_ROLES });
}

export async function findPeople({ prisma }: Session, ids: number[]) {
  const where = { id: { in: [...new Set(ids)] } };
  const people = await prisma.person.findMany({ where, include: { roles: true } });
  return new Map<number, PersonWithRoles>(people.map((person) => [person.id, person]));
}

/** Those with a role in the project, or else everyone. By login. */
export async function listPeople({ prisma }: Session, projectId?: number) {
  const people: PersonWithRoles[] = await prisma.person.findMany({
    where: projectId ? { roles: { some: { OR: [{ projectId }, { projectId: null }] } } } : {},
    include: { roles: true },
  });
  return people.sort((a, b) => (a.login < b.login ? -1 : 1));
}

export function hasRoleIn({ roles }: PersonWithRoles, projectId: number): boolean {
  return roles.some((role) => role.projectId === null || role.projectId === projectId);
}

export async function addPerson({ prisma }: Session, details: Details): Promise<PersonWithRoles> {
  enforceLimit('people', (await prisma.person.count()) + 1, 'There is no room for another person');
  return prisma.person.create({ data: { ...details, createdAt: new Date() }, ...WITH_ROLES });
}

export async function noteSignIn({ prisma }: Session, id: number, details: Details) {
  await prisma.person.update({ where: { id }, data: { ...details, lastSignInAt: new Date() } });
}

/** With their roles and sessions. */
export async function deletePerson({ prisma }: Session, id: number): Promise<void> {
  await prisma.person.deleteMany({ where: { id } });
}

/** Sets or, for null, removes the role that admins give. Claimed roles stay. */
export async function setGivenRole(
  session: Session,
  personId: number,
  projectId: number | null,
  role: TokenRole | null,
): Promise<void> {
  if (projectId !== null) await keepProject(session, projectId);
  const { prisma } = session;
  const where = { personId, projectId, isClaimed: false };
  await prisma.personRole.deleteMany({ where });
  if (role) await prisma.personRole.create({ data: { ...where, role } });
}

/** It leaves out those in a project that has been deleted meanwhile. */
export async function replaceClaimedRoles(session: Session, personId: number, claimed: RoleIn[]) {
  const live = await keepProjects(
    session,
    claimed.flatMap(({ projectId }) => projectId ?? []),
  );
  const roles = claimed.filter(({ projectId }) => projectId === null || live.has(projectId));
  const { prisma } = session;
  const where = { personId, isClaimed: true };
  await prisma.personRole.deleteMany({ where });
  await prisma.personRole.createMany({ data: roles.map((role) => ({ ...where, ...role })) });
}

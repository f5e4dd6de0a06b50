// Turns what a provider or a proxy vouches for into a person, if they have a role.
import type { GroupRole } from '../../config.js';
import type { Database } from '../../store/db/database.js';
import { present, type Session } from '../../store/db/session.js';
import {
  addPerson,
  findPerson,
  noteSignIn,
  replaceClaimedRoles,
  takeTurnWithPeople,
  type PersonWithRoles,
  type RoleIn,
} from '../../store/people/people.js';
import { findIdBySlug } from '../../store/projects/projects.js';
import { emailIn } from './login.js';

/** A proxy vouches with every request, and the time of the last is written only this often. */
const NOTE_EVERY_MS = 3_600_000;

export interface Identity {
  /** The issuer and its id for the person. A proxy gives none. */
  subject?: string;
  /** A verified e-mail address or the proxy's user name, or else the subject. */
  login: string;
  name?: string;
  groups: string[];
}

/** `taken`: the login is that of someone with another account at the provider. */
export type Admission = PersonWithRoles | 'no-role' | 'taken';

export async function admit(
  database: Database,
  identity: Identity,
  groupRoles: GroupRole[],
): Promise<Admission> {
  const claimed = await claimedRoles(database, identity.groups, groupRoles);
  const known = await match(database, identity);
  // Reading first keeps strangers, and most of a proxy's requests, from writing.
  if (known === 'taken') return known;
  if (!known && claimed.length === 0) return 'no-role';
  const person =
    known && !identity.subject && isCurrent(known, claimed)
      ? known
      : await database.write((session) => record(session, identity, claimed));
  return typeof person === 'object' && person.roles.length === 0 ? 'no-role' : person;
}

async function claimedRoles(session: Session, groups: string[], groupRoles: GroupRole[]) {
  const roles: RoleIn[] = [];
  for (const { role, project } of groupRoles.filter(({ group }) => groups.includes(group))) {
    const projectId = project === undefined ? null : await findIdBySlug(session, project);
    if (projectId !== undefined) roles.push({ role, projectId });
  }
  return roles;
}

/** An account is bound to its person at its first sign-in, so an address that is given out again opens nothing. */
async function match(session: Session, { subject, login }: Identity) {
  const bound = subject === undefined ? null : await findPerson(session, { subject });
  if (bound) return bound;
  const named = await findPerson(session, { login });
  const issuerOf = (one?: string | null) => one?.split(' ', 1)[0];
  return subject !== undefined && issuerOf(named?.subject) === issuerOf(subject) ? 'taken' : named;
}

function isCurrent({ roles, lastSignInAt }: PersonWithRoles, claimed: RoleIn[]): boolean {
  const spell = (some: { role: string; projectId: number | null }[]) =>
    String(some.map(({ role, projectId }) => `${role} ${projectId}`).sort());
  return (
    Date.now() - (lastSignInAt?.getTime() ?? 0) < NOTE_EVERY_MS &&
    spell(roles.filter(({ isClaimed }) => isClaimed)) === spell(claimed)
  );
}

async function record(session: Session, identity: Identity, claimed: RoleIn[]): Promise<Admission> {
  await takeTurnWithPeople(session);
  const known = await match(session, identity);
  if (known === 'taken') return known;
  const holder = await findPerson(session, { login: identity.login });
  // Their address may have changed to one that another person has.
  const login = known && holder && holder.id !== known.id ? known.login : identity.login;
  const name = identity.name ?? known?.name ?? login;
  const details = { subject: identity.subject, login, name, email: emailIn(login) };
  const { id } = known ?? (await addPerson(session, details));
  await noteSignIn(session, id, details);
  await replaceClaimedRoles(session, id, claimed);
  return present(await findPerson(session, { id }));
}

import { Refusal } from '../../lib/refusal.js';
import type { TokenRole } from '../../store/projects/tokens.js';

export type Role = TokenRole | 'INGEST';
export type Permission = 'report' | 'read' | 'triage' | 'administer';

export interface Grant {
  role: Role;
  /** Null where it covers every project. */
  projectId: number | null;
}

/** Whoever a request comes from. */
export interface Principal {
  name: string;
  /** A token or an ingest key has one. A person may have several, or have lost all. */
  grants: Grant[];
  /** Set for an issued token. */
  tokenId?: number;
  personId?: number;
  /** Set for a person who has a session. */
  signInId?: number;
  expiresAt?: Date | null;
}

/** Whoever a token or an ingest key stands for. */
export type Bearer = Principal & Grant;

/** A project's id, null for all projects at once, or `any` for at least one. */
export type Where = number | null | 'any';

const PERMISSIONS: Record<Role, Permission[]> = {
  INGEST: ['report'],
  READ: ['read'],
  WRITE: ['report', 'read', 'triage'],
  ADMIN: ['report', 'read', 'triage', 'administer'],
};

const NEEDED: Record<Permission, [ofBearer: string, ofPerson: string]> = {
  report: ['the ingest key, or a write or admin token,', 'the write or admin role'],
  read: ['a read, write or admin token', 'a role'],
  triage: ['a write or admin token', 'the write or admin role'],
  administer: ['an admin token', 'the admin role'],
};

export function may(principal: Principal | null, permission: Permission, where: Where): boolean {
  return !!principal?.grants.some(
    ({ role, projectId }) =>
      PERMISSIONS[role].includes(permission) &&
      (projectId === null || projectId === where || where === 'any'),
  );
}

/** The projects that they have a permission for, in order. Null is all, with those still to be made. */
export function reachOf(principal: Principal, permission: Permission): number[] | null {
  if (may(principal, permission, null)) return null;
  const ids = new Set(principal.grants.flatMap(({ projectId }) => projectId ?? []));
  return [...ids].filter((id) => may(principal, permission, id)).sort((a, b) => a - b);
}

export function hasGrant(principal: Principal | null, { role, projectId }: Grant): boolean {
  return PERMISSIONS[role].every((permission) => may(principal, permission, projectId));
}

export function demand<Asker extends Principal>(
  principal: Asker | null,
  permission: Permission,
  where: Where,
): asserts principal is Asker {
  if (may(principal, permission, where)) return;
  const isBearer = !principal || 'role' in principal;
  const isAll = where === null || (where === 'any' && may(principal, 'read', null));
  const scope = isAll ? 'all projects' : 'the project';
  throw denied(principal, `This needs ${NEEDED[permission][isBearer ? 0 : 1]} for ${scope}.`);
}

export function denied(principal: Principal | null, problem: string): Refusal {
  if (principal?.grants.length === 0)
    return new Refusal('FORBIDDEN', `${principal.name} has no role here. An admin can give one.`);
  if (principal) return new Refusal('FORBIDDEN', problem);
  const message =
    'The token is missing, unknown or revoked. It may also have expired. Send "Authorization: Bearer TOKEN".';
  return new Refusal('UNAUTHENTICATED', message);
}

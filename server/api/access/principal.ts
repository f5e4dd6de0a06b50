import { Refusal } from '../../lib/refusal.js';
import type { TokenRole } from '../../store/projects/tokens.js';

export type Role = TokenRole | 'INGEST';
export type Permission = 'report' | 'read' | 'triage' | 'administer';

/** Whoever a token or an ingest key stands for. */
export interface Principal {
  name: string;
  role: Role;
  /** Null where it covers every project. */
  projectId: number | null;
  /** Set for an issued token. */
  tokenId?: number;
}

const PERMISSIONS: Record<Role, Permission[]> = {
  INGEST: ['report'],
  READ: ['read'],
  WRITE: ['report', 'read', 'triage'],
  ADMIN: ['report', 'read', 'triage', 'administer'],
};

const NEEDED: Record<Permission, string> = {
  report: 'the ingest key, or a write or admin token,',
  read: 'a read, write or admin token',
  triage: 'a write or admin token',
  administer: 'an admin token',
};

/** A null `projectId` asks about all projects at once. */
export function may(principal: Principal | null, permission: Permission, projectId: number | null) {
  if (!principal || !PERMISSIONS[principal.role].includes(permission)) return false;
  return principal.projectId === null || principal.projectId === projectId;
}

export function demand(
  principal: Principal | null,
  permission: Permission,
  projectId: number | null,
): asserts principal is Principal {
  if (may(principal, permission, projectId)) return;
  const scope = projectId === null ? 'all projects' : 'the project';
  throw denied(principal, `This needs ${NEEDED[permission]} for ${scope}.`);
}

export function denied(principal: Principal | null, problem: string): Refusal {
  if (principal) return new Refusal('FORBIDDEN', problem);
  const message = 'The token is missing, unknown or revoked. Send "Authorization: Bearer TOKEN".';
  return new Refusal('UNAUTHENTICATED', message);
}

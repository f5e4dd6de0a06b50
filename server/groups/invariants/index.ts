import type { ErrorEvent } from '../../engine/event/error-event.js';
import { readField } from '../../engine/event/fields.js';
import { compileRegex } from '../../engine/patterns/safe-regex.js';
import type { Invariant } from './read-invariants.js';
import { compareVersions } from '../../lib/version.js';

export { readInvariants, type Invariant } from './read-invariants.js';

/** Errors and distinct users since the status was set, the present error included. */
export interface Since {
  count: number;
  users: number;
  /** The releases that are later than all which the project had then. */
  nextReleases?: Set<string>;
}

export function firstViolated(
  invariants: Invariant[],
  error: ErrorEvent,
  since: Since,
): Invariant | undefined {
  return invariants.find((invariant) => isViolated(invariant, error, since));
}

function isViolated(invariant: Invariant, error: ErrorEvent, since: Since): boolean {
  switch (invariant.type) {
    case 'version_gt':
      return compareVersions(readField(error, invariant.field) ?? '', invariant.version) > 0;
    case 'version_ge':
      return compareVersions(readField(error, invariant.field) ?? '', invariant.version) >= 0;
    case 'timestamp_gt':
      return error.timestamp.getTime() > invariant.timestamp * 1000;
    case 'regular_expression': {
      const value = readField(error, invariant.field);
      return value !== undefined && compileRegex(invariant.pattern).test(value);
    }
    case 'count_ge':
      return since.count >= invariant.count;
    case 'users_ge':
      return since.users >= invariant.count;
    case 'next_release':
      return !!since.nextReleases?.has(error.release ?? '');
    case 'and':
      return invariant.children.every((child) => isViolated(child, error, since));
  }
}

/** A clause that can follow "until" or "because". */
export function describeInvariant(invariant: Invariant): string {
  switch (invariant.type) {
    case 'version_gt':
      return `${invariant.field} is later than ${invariant.version}`;
    case 'version_ge':
      return `${invariant.field} is ${invariant.version} or later`;
    case 'timestamp_gt':
      return `it is seen after ${new Date(invariant.timestamp * 1000).toISOString()}`;
    case 'regular_expression':
      return `${invariant.field} matches /${invariant.pattern}/`;
    case 'count_ge':
      return `it is seen ${invariant.count} more ${invariant.count === 1 ? 'time' : 'times'}`;
    case 'users_ge':
      return `it affects ${invariant.count} ${invariant.count === 1 ? 'user' : 'users'}`;
    case 'next_release':
      return 'it is seen in a later release';
    case 'and':
      return invariant.children.map(describeInvariant).join(' and ');
  }
}

export function awaitsNextRelease(invariants: Invariant[]): boolean {
  return invariants.some((one) =>
    one.type === 'and' ? awaitsNextRelease(one.children) : one.type === 'next_release',
  );
}

/** The highest user threshold, or 0. Distinct users need not be counted past it. */
export function mostUsersNeeded(invariants: Invariant[]): number {
  const needs = invariants.map((invariant) => {
    if (invariant.type === 'and') return mostUsersNeeded(invariant.children);
    return invariant.type === 'users_ge' ? invariant.count : 0;
  });
  return Math.max(0, ...needs);
}

import { counted } from '../../format/count';

/** The API types these as JSON. docs/reference/triage.md lists their members. */
export type Invariant =
  | { type: 'version_gt' | 'version_ge'; field: string; version: string }
  | { type: 'timestamp_gt'; timestamp: number }
  | { type: 'regular_expression'; field: string; pattern: string }
  | { type: 'count_ge' | 'users_ge'; count: number }
  | { type: 'next_release' }
  | { type: 'and'; children: Invariant[] };

export function describeInvariants(invariants: unknown): string {
  return Array.isArray(invariants) ? (invariants as Invariant[]).map(describe).join(', or ') : '';
}

function describe(invariant: Invariant): string {
  switch (invariant.type) {
    case 'version_gt':
      return `${invariant.field} is after ${invariant.version}`;
    case 'version_ge':
      return `${invariant.field} is ${invariant.version} or later`;
    case 'timestamp_gt':
      return new Date(invariant.timestamp * 1000).toLocaleString();
    case 'regular_expression':
      return `${invariant.field} matches ${invariant.pattern}`;
    case 'count_ge':
      return counted(invariant.count, 'more error');
    case 'users_ge':
      return counted(invariant.count, 'more user');
    case 'next_release':
      return 'it happens in a later release';
    case 'and':
      return invariant.children.map(describe).join(' and ');
  }
}

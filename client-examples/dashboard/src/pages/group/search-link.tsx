import { Link } from 'wouter';
import { termFor } from '../../filter/search-terms';
import { ALL_PROJECTS, useSession } from '../../session/session';
import { listPath } from '../../shell/paths';

/** The search term for each value of an error's context that leads to others. */
const TERM_NAMES = new Map([
  ['trace', 'trace'],
  ['user', 'user.id'],
  ['metadata.user.email', 'user.email'],
]);

/** A value of an error's context, linked to a search for it where there is one. */
export function SearchLink({ name, value }: { name: string; value: string }) {
  const { project, projects } = useSession();
  const termName = TERM_NAMES.get(name);
  const q = termName && termFor(termName, value);
  if (!q) return value;
  // A trace passes through several services. The same user id may mean another person in each.
  const { slug } = name === 'trace' && projects.length > 1 ? ALL_PROJECTS : project;
  return <Link href={listPath(slug, { q, status: 'all' })}>{value}</Link>;
}

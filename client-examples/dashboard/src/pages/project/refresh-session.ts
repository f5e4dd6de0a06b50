import { queryClient } from '../../api/query-client';
import { SESSION } from '../../session/session';

/** Reads the projects again, and nothing else: the page's other queries name a slug that is gone. */
export function refreshSession(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: [SESSION.toString()] });
}

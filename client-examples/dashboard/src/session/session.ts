import { createContext, use } from 'react';
import { graphql } from '../generated';
import type { SessionQuery } from '../generated/graphql';

export const SESSION = graphql(`
  query Session {
    viewer {
      name
      tokenId
      mayTriage
      mayAdminister
      command
      coversAllProjects
    }
    projects {
      id
      slug
      name
    }
  }
`);

/** It stands for the project where the list spans all that the token may read. */
export const ALL_PROJECTS = { id: '*', slug: '*', name: 'All projects' };

export interface Session extends SessionQuery {
  /** The one in the address. */
  project: SessionQuery['projects'][number];
}

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('There is no session outside a project.');
  return session;
}

import { createContext, use } from 'react';
import { graphql } from '../generated';
import type { SessionQuery } from '../generated/graphql';

export const SESSION = graphql(`
  query Session {
    viewer {
      name
      tokenId
      expiresAt
      person {
        id
      }
      mayTriage
      mayAdminister
      command
      coversAllProjects
    }
    projects {
      id
      slug
      name
      mayTriage
      mayAdminister
    }
  }
`);

/** It stands for the project where the list spans all that the viewer may read. */
export const ALL_PROJECTS = { id: '*', slug: '*', name: 'All projects' };

/** What its `viewer` may do is said of its `project`. */
export interface Session extends SessionQuery {
  /** The one in the address. */
  project: typeof ALL_PROJECTS;
  administersAll: boolean;
}

export function sessionIn(answer: SessionQuery, project: Session['project']): Session {
  const { viewer } = answer;
  const { mayTriage, mayAdminister } =
    answer.projects.find(({ id }) => id === project.id) ?? viewer;
  return {
    ...answer,
    project,
    viewer: { ...viewer, mayTriage, mayAdminister },
    administersAll: viewer.mayAdminister && viewer.coversAllProjects,
  };
}

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('There is no session outside a project.');
  return session;
}

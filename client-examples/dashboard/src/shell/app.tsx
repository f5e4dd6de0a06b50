import { useEffect } from 'react';
import { Redirect, Route, Switch } from 'wouter';
import { POLL_MS, useQuery } from '../api';
import { ErrorState, Loading, Toasts } from '../components';
import { readSaved } from '../saved';
import { SESSION } from '../session/session';
import { SignIn } from '../session/sign-in';
import { SignOutButton } from '../session/sign-out-button';
import { AS_PERSON, signOut, token } from '../session/token';
import { useStore } from '../store';
import { MergeQuestion } from '../triage/merge-question';
import { sectionPath } from './paths';
import { ProjectRoutes } from './project-routes';
import './shell.css';

export function App() {
  const secret = useStore(token);
  return secret !== null ? <SignedIn key={secret} /> : <SignIn />;
}

function SignedIn() {
  // Asking again finds new projects, and tells every page when the server is down.
  const { data, error, refetch } = useQuery(SESSION, {}, { refetchInterval: POLL_MS });
  // A person who has lost every role may still have a token to use.
  useEffect(() => {
    if (error?.code === 'FORBIDDEN' && token.get() === AS_PERSON) signOut();
  }, [error]);
  if (!data) {
    return (
      <main className="sign-in">
        {error ? (
          <div className="stack">
            <ErrorState error={error} onRetry={() => void refetch()} />
            <SignOutButton />
          </div>
        ) : (
          <Loading />
        )}
        <Toasts />
      </main>
    );
  }
  const home = data.projects.find(({ slug }) => slug === readSaved('project')) ?? data.projects[0];
  if (!home) return <ErrorState error={new Error('This token covers no project.')} />;
  return (
    <>
      <Switch>
        <Route path="/projects/:slug/*?">
          {({ slug }) => <ProjectRoutes session={data} slug={slug} home={home} />}
        </Route>
        <Redirect to={sectionPath(home.slug, 'groups')} replace />
      </Switch>
      <MergeQuestion />
      <Toasts />
    </>
  );
}

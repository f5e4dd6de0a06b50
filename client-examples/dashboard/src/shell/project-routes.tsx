import { useEffect } from 'react';
import { Link, Redirect, Route, Switch, useLocation, useSearchParams } from 'wouter';
import { EmptyState, Page } from '../components';
import type { SessionQuery } from '../generated/graphql';
import ClustersPage from '../pages/clusters';
import GroupPage from '../pages/group';
import GroupsPage from '../pages/groups';
import PluginsPage from '../pages/plugins';
import ProjectPage from '../pages/project';
import ReleasesPage from '../pages/releases';
import RulesPage from '../pages/rules';
import { save } from '../saved';
import { ALL_PROJECTS, SessionContext, sessionIn, type Session } from '../session/session';
import { CrashBoundary } from './crash-boundary';
import { Layout } from './layout';
import { groupPath, listPath, sectionPath } from './paths';

interface Props {
  session: SessionQuery;
  slug: string;
  home: Session['project'];
}

/** No page is loaded on demand: a browser never asks again for a script that once failed to load. */
export function ProjectRoutes({ session, slug, home }: Props) {
  const [location] = useLocation();
  const [params] = useSearchParams();
  const isAll = slug === ALL_PROJECTS.slug;
  const found = isAll ? ALL_PROJECTS : session.projects.find((project) => project.slug === slug);
  const project = found ?? home;
  useEffect(() => {
    if (!isAll) save('project', project.slug);
  }, [isAll, project.slug]);
  // A shared link to all projects also works for a token that reads just one.
  if (isAll && session.projects.length === 1)
    return <Redirect to={listPath(home.slug, Object.fromEntries(params))} replace />;

  const notFound = (
    <Page title="Not found">
      <EmptyState
        title={
          found
            ? 'There is no such page'
            : `${session.viewer.person ? 'You see' : 'This token sees'} no project "${slug}"`
        }
      >
        <Link href={sectionPath(project.slug, 'groups')}>Go to the groups of {project.name}</Link>
      </EmptyState>
    </Page>
  );
  return (
    <SessionContext value={sessionIn(session, project)}>
      <Layout>
        <CrashBoundary key={location}>
          {found ? (
            <Switch>
              <Route path="/projects/:slug/groups" component={GroupsPage} />
              {isAll && <Redirect to={sectionPath(slug, 'groups')} replace />}
              <Route path="/projects/:slug/groups/:id">{({ id }) => <GroupPage id={id} />}</Route>
              <Route path="/projects/:slug/releases" component={ReleasesPage} />
              <Route path="/projects/:slug/clusters" component={ClustersPage} />
              <Route path="/projects/:slug/rules" component={RulesPage} />
              <Route path="/projects/:slug/plugins" component={PluginsPage} />
              <Route path="/projects/:slug/project" component={ProjectPage} />
              <Route path="/projects/:slug">
                <Redirect to={sectionPath(slug, 'groups')} replace />
              </Route>
              <Route>{notFound}</Route>
            </Switch>
          ) : (
            <Switch>
              {/* The slug may have changed. A group's page finds its own project. */}
              <Route path="/projects/:slug/groups/:id">
                {({ id }) => (
                  <Redirect to={groupPath(home.slug, id, Object.fromEntries(params))} replace />
                )}
              </Route>
              <Route>{notFound}</Route>
            </Switch>
          )}
        </CrashBoundary>
      </Layout>
    </SessionContext>
  );
}

import { useState, type ReactNode } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { Badge, Button } from '../components';
import { ALL_PROJECTS, useSession } from '../session/session';
import { SessionsDialog } from '../session/sessions-dialog';
import { SignOutButton } from '../session/sign-out-button';
import { ConnectionNotice } from './connection-notice';
import logo from './logo.svg';
import { listPath, sectionPath, type Section } from './paths';
import { switchTheme } from './theme';

const SECTIONS: [Section, string][] = [
  ['groups', 'Groups'],
  ['releases', 'Releases'],
  ['clusters', 'Clusters'],
  ['rules', 'Rules'],
  ['plugins', 'Plugins'],
  ['project', 'Project'],
];

export function Layout({ children }: { children: ReactNode }) {
  const { project, projects, viewer } = useSession();
  const [location, navigate] = useLocation();
  const [current] =
    SECTIONS.find(([section]) => location.startsWith(sectionPath(project.slug, section))) ?? [];
  const [params] = useSearchParams();
  const [showsSessions, setShowsSessions] = useState(false);
  const isAll = project.slug === ALL_PROJECTS.slug;

  function switchTo(slug: string): void {
    // A search that found nothing in one project is the usual reason to look in all.
    const q = params.get('q');
    if (slug === ALL_PROJECTS.slug) navigate(listPath(slug, q ? { q } : {}));
    else navigate(sectionPath(slug, current ?? 'groups'));
  }

  const isShared = (name: string) =>
    projects.filter((other) => other.name.toLowerCase() === name.toLowerCase()).length > 1;
  return (
    <>
      <header className="top-bar">
        <a className="skip-link" href="#main">
          Skip to the content
        </a>
        <Link className="brand" href={sectionPath(project.slug, 'groups')} aria-label="Sheaf">
          <img src={logo} alt="" width={24} height={24} />
          <span>Sheaf</span>
        </Link>
        <select
          aria-label="Switch project"
          value={project.slug}
          onChange={({ target }) => switchTo(target.value)}
        >
          {projects.length > 1 && <option value={ALL_PROJECTS.slug}>{ALL_PROJECTS.name}</option>}
          {projects.map(({ slug, name }) => (
            <option key={slug} value={slug}>
              {isShared(name) ? `${name} (${slug})` : name}
            </option>
          ))}
        </select>
        <nav aria-label="Sections">
          {SECTIONS.filter(([section]) => !isAll || section === 'groups').map(
            ([section, label]) => (
              <Link
                key={section}
                href={sectionPath(project.slug, section)}
                aria-current={section === current ? 'page' : undefined}
              >
                {label}
              </Link>
            ),
          )}
        </nav>
        <div className="account">
          {!viewer.mayTriage && <Badge>Read only</Badge>}
          {viewer.person ? (
            <Button variant="quiet" aria-haspopup="dialog" onClick={() => setShowsSessions(true)}>
              {viewer.name}
            </Button>
          ) : (
            <span className="muted wide-only">Token: {viewer.name}</span>
          )}
          <Button variant="quiet" aria-label="Switch between light and dark" onClick={switchTheme}>
            <svg viewBox="0 0 16 16" width={16} height={16} aria-hidden>
              <circle cx={8} cy={8} r={6.5} fill="none" stroke="currentColor" strokeWidth={1.4} />
              <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
            </svg>
          </Button>
          <SignOutButton variant="quiet" />
        </div>
        <ConnectionNotice />
      </header>
      <main id="main">{children}</main>
      {showsSessions && <SessionsDialog onClose={() => setShowsSessions(false)} />}
    </>
  );
}

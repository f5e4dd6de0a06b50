import { Link } from 'wouter';
import { graphql, useQuery } from '../../api';
import { GRAPHQL_URL } from '../../api/server-url';
import { Card, Loaded } from '../../components';
import { useSession } from '../../session/session';
import { sectionPath } from '../../shell/paths';

const INGEST_KEY = graphql(`
  query FirstErrorKey($project: String!) {
    project(slug: $project) {
      ingestKey
    }
  }
`);

function curlLine(slug: string, ingestKey: string): string {
  const query = `mutation { reportErrors(project: "${slug}", errors: [{message: "Hello from curl"}]) { groupId } }`;
  return [
    `curl ${GRAPHQL_URL.href}`,
    `-H 'Authorization: Bearer ${ingestKey}'`,
    `-H 'Content-Type: application/json'`,
    `-d '${JSON.stringify({ query })}'`,
  ].join(' \\\n  ');
}

export function FirstError() {
  const { slug } = useSession().project;
  const query = useQuery(INGEST_KEY, { project: slug });
  return (
    <Card title="No errors yet">
      <p>Send one, and it shows here at once.</p>
      <Loaded query={query}>
        {({ project }) => <pre>{curlLine(slug, project.ingestKey)}</pre>}
      </Loaded>
      <p className="muted">
        To connect an app, see the <Link href={sectionPath(slug, 'project')}>DSN and snippets</Link>
        . For sample data, run <code>sheaf demo</code>.
      </p>
    </Card>
  );
}

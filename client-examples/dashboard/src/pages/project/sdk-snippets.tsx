import { useState } from 'react';
import { graphql, POLL_MS, useQuery } from '../../api';
import { Button, Loaded } from '../../components';
import { Copyable } from '../../components/copyable';
import { useSession } from '../../session/session';
import { SDKS } from './sdks';

export const ADDRESSES = graphql(`
  query ProjectAddresses($project: String!) {
    project(slug: $project) {
      slug
      ingestKey
      dsn
      faroUrl
      backtraceUrl
      otlpUrl
      minidumpUrl
    }
  }
`);

/** How to send an error to the present project, with each SDK. */
export function SdkSnippets() {
  const query = useQuery(
    ADDRESSES,
    { project: useSession().project.slug },
    { refetchInterval: POLL_MS },
  );
  const [sdk, setSdk] = useState(SDKS[0]);
  return (
    <Loaded query={query}>
      {({ project }) => (
        <div className="stack">
          <div className="row" role="group" aria-label="SDK">
            {SDKS.map((each) => (
              <Button
                key={each.name}
                variant="quiet"
                aria-pressed={each === sdk}
                onClick={() => setSdk(each)}
              >
                {each.name}
              </Button>
            ))}
          </div>
          {sdk.install && <Copyable label="Install command" text={sdk.install} />}
          <Copyable label="Snippet" text={sdk.code(project)} />
        </div>
      )}
    </Loaded>
  );
}

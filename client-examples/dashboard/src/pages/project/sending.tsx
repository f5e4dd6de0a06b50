import { graphql, request, useQuery } from '../../api';
import { Card } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Copyable } from '../../components/copyable';
import { useSession } from '../../session/session';
import { ADDRESSES, SdkSnippets } from './sdk-snippets';

const ROTATE = graphql(`
  mutation RotateIngestKey($project: String!) {
    rotateIngestKey(project: $project) {
      id
    }
  }
`);

export function Sending() {
  const {
    project: { slug: project },
    viewer,
  } = useSession();
  const dsn = useQuery(ADDRESSES, { project }).data?.project.dsn;
  const actions = viewer.mayAdminister && (
    <ConfirmButton
      label="Replace key"
      subject="and DSN"
      variant="plain"
      onConfirm={() => request(ROTATE, { project })}
    >
      <p>The present key stops working at once. Errors from apps that still have it are refused.</p>
    </ConfirmButton>
  );
  return (
    <Card title="Sending errors" actions={actions}>
      <p className="muted">
        Sentry's SDKs take this DSN. Its key can only report errors, so it may ship in a browser.
      </p>
      {dsn && <Copyable label="DSN" text={dsn} />}
      <SdkSnippets />
    </Card>
  );
}

import { useQuery } from '../../api';
import { SERVER_ADDRESS } from '../../api/server-url';
import { Card } from '../../components';
import { Copyable } from '../../components/copyable';
import { useSession } from '../../session/session';
import { ADDRESSES, SdkSnippets } from '../project/sdk-snippets';

export function FirstError() {
  const {
    project: { slug },
    viewer,
  } = useSession();
  const key = useQuery(ADDRESSES, { project: slug }).data?.project.ingestKey;
  return (
    <Card title="No errors yet">
      <p>Send one, and it shows here at once.</p>
      <SdkSnippets />
      {viewer.command && key && (
        <>
          <p>Or fill the project with sample errors. Run this on the server's machine.</p>
          <Copyable
            label="Demo command"
            text={`${viewer.command} demo --project ${slug} --url ${SERVER_ADDRESS} --token ${key}`}
          />
        </>
      )}
    </Card>
  );
}

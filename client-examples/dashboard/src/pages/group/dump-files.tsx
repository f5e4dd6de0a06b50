import { graphql } from '../../api';
import { SERVER_URL } from '../../api/server-url';
import { Button, toastFailure } from '../../components';
import type { ShownDumpFragment as Dump } from '../../generated/graphql';
import { authorizationOf } from '../../session/token';

export const SHOWN_DUMP = graphql(`
  fragment ShownDump on Dump {
    files {
      name
      path
    }
  }
`);

/** A plain link could not carry the token. */
async function download({ name, path }: Dump['files'][number]): Promise<void> {
  const response = await fetch(new URL(`.${path}`, SERVER_URL), { headers: authorizationOf() });
  if (!response.ok) throw new Error(`${name} cannot be downloaded: HTTP ${response.status}.`);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** The server gives a dump to admins only. */
export function DumpFiles({ dump }: { dump: Dump }) {
  return (
    <div className="row" role="group" aria-label="Dump and attachments">
      {dump.files.map((file) => (
        <Button key={file.path} onClick={() => void download(file).catch(toastFailure)}>
          Download {file.name}
        </Button>
      ))}
    </div>
  );
}

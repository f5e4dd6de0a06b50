import { useState } from 'react';
import { Button, Page } from '../../components';
import { useSession } from '../../session/session';
import { DeleteDialog } from './delete-dialog';
import { DroppedErrors } from './dropped-errors';
import { NewProjectDialog } from './new-project-dialog';
import { People } from './people';
import { RateLimit } from './rate-limit';
import { RenameDialog } from './rename-dialog';
import { Sending } from './sending';
import { SourceMaps } from './source-maps';
import { Tokens } from './tokens';
import { Webhooks } from './webhooks';
import './project.css';

export default function ProjectPage() {
  const { project, projects, viewer, administersAll } = useSession();
  const [dialog, setDialog] = useState<'new' | 'rename' | 'delete'>();
  const close = () => setDialog(undefined);
  const actions = viewer.mayAdminister && (
    <>
      <Button onClick={() => setDialog('rename')}>Rename…</Button>
      {administersAll && projects.length > 1 && (
        <Button onClick={() => setDialog('delete')}>Delete the project…</Button>
      )}
      {administersAll && <Button onClick={() => setDialog('new')}>New project</Button>}
    </>
  );
  return (
    <Page
      title="Project"
      description={
        <>
          The settings of {project.name}, which the API calls <code>{project.slug}</code>.
        </>
      }
      actions={actions}
    >
      <Sending />
      <div className="project-intake">
        <DroppedErrors />
        <RateLimit />
      </div>
      {viewer.mayAdminister ? (
        <>
          <People />
          <Tokens />
          <Webhooks />
        </>
      ) : (
        <p className="muted">
          People, tokens and alerts are for admins.
          {!viewer.mayTriage && ' Uploading source maps needs the write role.'}
        </p>
      )}
      {viewer.mayTriage && <SourceMaps />}
      {dialog === 'new' && <NewProjectDialog onClose={close} />}
      {dialog === 'rename' && <RenameDialog onClose={close} />}
      {dialog === 'delete' && <DeleteDialog onClose={close} />}
    </Page>
  );
}

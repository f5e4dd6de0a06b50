import { useState } from 'react';
import { Button, Page } from '../../components';
import { useSession } from '../../session/session';
import { DroppedErrors } from './dropped-errors';
import { NewProjectDialog } from './new-project-dialog';
import { People } from './people';
import { RateLimit } from './rate-limit';
import { Sending } from './sending';
import { SourceMaps } from './source-maps';
import { Tokens } from './tokens';
import { Webhooks } from './webhooks';
import './project.css';

export default function ProjectPage() {
  const { project, viewer, administersAll } = useSession();
  const [isCreating, setCreating] = useState(false);
  const actions = administersAll && <Button onClick={() => setCreating(true)}>New project</Button>;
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
      {isCreating && <NewProjectDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}

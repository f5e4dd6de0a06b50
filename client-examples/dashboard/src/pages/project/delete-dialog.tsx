import { useState } from 'react';
import { useLocation } from 'wouter';
import { graphql, request, useQuery } from '../../api';
import { queryClient } from '../../api/query-client';
import { Field, Loaded, toast } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import { refreshSession } from './refresh-session';

const PREVIEW = graphql(`
  query ProjectDeletionPreview($project: String!) {
    previewProjectDeletion(project: $project) {
      groupCount
      errorCount
      ruleCount
      pluginCount
      artifactCount
      dumpCount
      webhookCount
      tokenCount
      roleCount
    }
  }
`);
const DELETE = graphql(`
  mutation DeleteProject($project: String!, $confirm: String!) {
    deleteProject(project: $project, confirm: $confirm)
  }
`);

const NOUNS = [
  ['groupCount', 'group'],
  ['errorCount', 'error'],
  ['ruleCount', 'rule'],
  ['pluginCount', 'registered plugin'],
  ['artifactCount', 'uploaded file'],
  ['dumpCount', 'minidump'],
  ['webhookCount', 'webhook'],
  ['tokenCount', 'token'],
  ['roleCount', 'role'],
] as const;

export function DeleteDialog({ onClose }: { onClose: () => void }) {
  const { slug: project, name } = useSession().project;
  const query = useQuery(PREVIEW, { project });
  const [, navigate] = useLocation();
  const [confirm, setConfirm] = useState('');

  async function remove() {
    await request(DELETE, { project, confirm });
    await refreshSession();
    navigate('/', { replace: true });
    // Answers are kept by slug, and another project may get this one.
    queryClient.removeQueries({ type: 'inactive' });
    toast(`Deleted ${name}.`);
  }

  return (
    <FormDialog
      title={`Delete ${name}`}
      submitLabel="Delete for good"
      isDestructive
      onSubmit={remove}
      onClose={onClose}
    >
      <p>This cannot be undone. Its DSN stops working at once, and all that it holds is deleted:</p>
      <Loaded query={query}>
        {({ previewProjectDeletion: counts }) => (
          <ul>
            {NOUNS.filter(([field], place) => place < 2 || counts[field] > 0).map(
              ([field, noun]) => (
                <li key={field}>{counted(counts[field], noun)}</li>
              ),
            )}
          </ul>
        )}
      </Loaded>
      <Field label={`Type ${project} to confirm`}>
        <input
          required
          autoComplete="off"
          value={confirm}
          onChange={({ target }) => setConfirm(target.value)}
        />
      </Field>
    </FormDialog>
  );
}

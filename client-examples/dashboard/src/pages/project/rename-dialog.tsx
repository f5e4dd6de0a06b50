import { useState } from 'react';
import { useLocation } from 'wouter';
import { graphql, request } from '../../api';
import { Field } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import { useSession } from '../../session/session';
import { sectionPath } from '../../shell/paths';
import { refreshSession } from './refresh-session';

const RENAME = graphql(`
  mutation RenameProject($project: String!, $name: String, $slug: String) {
    renameProject(project: $project, name: $name, slug: $slug) {
      id
    }
  }
`);

export function RenameDialog({ onClose }: { onClose: () => void }) {
  const { project, administersAll } = useSession();
  const [, navigate] = useLocation();
  const [name, setName] = useState(project.name);
  const [slug, setSlug] = useState(project.slug);

  async function rename() {
    const isMoved = slug !== project.slug;
    await request(RENAME, { project: project.slug, name, slug: isMoved ? slug : undefined });
    if (!isMoved) return;
    await refreshSession();
    navigate(sectionPath(slug, 'project'), { replace: true });
  }

  return (
    <FormDialog title="Rename the project" submitLabel="Rename" onSubmit={rename} onClose={onClose}>
      <Field label="Name">
        <input required value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <Field
        label="Slug"
        hint={
          administersAll
            ? 'Links, scripts and the setting groupRoles that name the old slug stop working. The DSN stays.'
            : 'Only an admin of all projects can change it.'
        }
      >
        <input
          required
          maxLength={64}
          disabled={!administersAll}
          value={slug}
          onChange={({ target }) => setSlug(target.value)}
        />
      </Field>
    </FormDialog>
  );
}

import { useState } from 'react';
import { useLocation } from 'wouter';
import { graphql, refresh, request } from '../../api';
import { Field } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import { sectionPath } from '../../shell/paths';

const CREATE = graphql(`
  mutation CreateProject($input: CreateProjectInput!) {
    createProject(input: $input) {
      slug
    }
  }
`);

export function NewProjectDialog({ onClose }: { onClose: () => void }) {
  const [, navigate] = useLocation();
  const [name, setName] = useState('');
  const [typedSlug, setSlug] = useState<string>();
  const slug =
    typedSlug ??
    name
      .normalize('NFKD')
      .replaceAll(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('-') ??
    '';

  async function create() {
    const { createProject } = await request(CREATE, { input: { name, slug } });
    // The session must know the project before its page can be shown.
    await refresh();
    navigate(sectionPath(createProject.slug, 'groups'));
  }

  return (
    <FormDialog title="New project" submitLabel="Create" onSubmit={create} onClose={onClose}>
      <Field label="Name">
        <input required value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <Field
        label="Slug"
        hint="What the API and the commands call it. It starts with a letter or digit."
      >
        <input
          required
          maxLength={64}
          value={slug}
          onChange={({ target }) => setSlug(target.value)}
        />
      </Field>
    </FormDialog>
  );
}

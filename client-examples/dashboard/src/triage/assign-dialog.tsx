import { useState } from 'react';
import { graphql, useQuery } from '../api';
import { Field, Loaded } from '../components';
import { FormDialog } from '../components/form-dialog';
import type { Assignee } from './assign';

const PEOPLE = graphql(`
  query Assignees($project: String!) {
    people(project: $project) {
      id
      name
      login
    }
  }
`);

interface Props {
  title: string;
  project: string;
  chosenId?: string;
  onChoose: (person: Assignee | undefined) => void;
  onClose: () => void;
}

export function AssignDialog({ title, project, chosenId = '', onChoose, onClose }: Props) {
  const query = useQuery(PEOPLE, { project });
  const [id, setId] = useState(chosenId);
  const chosen = query.data?.people.find((person) => person.id === id);

  function submit(): Promise<void> {
    // Until they are known, nobody has been chosen, which must not unassign the groups.
    if (!query.data) return Promise.reject(new Error('The people have not been read yet.'));
    if (id === '' || chosen) onChoose(chosen);
    return Promise.resolve();
  }

  return (
    <FormDialog title={title} submitLabel="Save" onSubmit={submit} onClose={onClose}>
      <Loaded query={query}>
        {({ people }) => (
          <Field label="Assignee" hint="Anyone who has a role in the project.">
            <select value={id} onChange={({ target }) => setId(target.value)}>
              <option value="">Nobody</option>
              {chosenId && !people.some((person) => person.id === chosenId) && (
                <option value={chosenId}>The present assignee, who has no role here</option>
              )}
              {people.map(({ id: value, name, login }) => (
                <option key={value} value={value}>
                  {name === login ? name : `${name} (${login})`}
                </option>
              ))}
            </select>
          </Field>
        )}
      </Loaded>
    </FormDialog>
  );
}

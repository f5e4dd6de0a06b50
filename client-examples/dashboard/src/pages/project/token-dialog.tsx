import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field } from '../../components';
import { CheckField } from '../../components/check-field';
import { FormDialog } from '../../components/form-dialog';
import type { Role } from '../../generated/graphql';
import { useSession } from '../../session/session';

const CREATE = graphql(`
  mutation CreateToken($input: CreateTokenInput!) {
    createToken(input: $input) {
      secret
    }
  }
`);

const ROLES: Record<Role, string> = {
  READ: 'Read: see groups and errors',
  WRITE: 'Write: also report and triage',
  ADMIN: 'Admin: also change settings and tokens',
};

const isRole = (value: string): value is Role => value in ROLES;

export function TokenDialog({
  onIssued,
  onClose,
}: {
  onIssued: (secret: string) => void;
  onClose: () => void;
}) {
  const { project, viewer } = useSession();
  const [name, setName] = useState('');
  const [role, setRole] = useState<Role>('READ');
  const [coversAll, setCoversAll] = useState(false);

  async function issue() {
    const input = { name, role, project: coversAll ? null : project.slug };
    onIssued((await request(CREATE, { input })).createToken.secret);
  }

  return (
    <FormDialog title="New token" submitLabel="Create" onSubmit={issue} onClose={onClose}>
      <Field label="Name" hint="Who or what it is for. The activity log shows it.">
        <input required value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <Field label="Role">
        <select
          value={role}
          onChange={({ target }) => isRole(target.value) && setRole(target.value)}
        >
          {Object.entries(ROLES).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </Field>
      {viewer.coversAllProjects && (
        <CheckField label="For all projects" checked={coversAll} onChange={setCoversAll} />
      )}
    </FormDialog>
  );
}

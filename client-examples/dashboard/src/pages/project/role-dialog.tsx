import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import { useSession } from '../../session/session';
import { RoleFields, type Grant } from './role-fields';

export const SET_ROLE = graphql(`
  mutation SetRole($login: String!, $project: String, $role: Role) {
    setRole(login: $login, project: $project, role: $role) {
      id
    }
  }
`);

export interface RoleDraft extends Grant {
  /** Empty for someone new. */
  login: string;
  /** Whether they have this role now. It is then replaced, whatever it covers. */
  isGiven?: boolean;
}

export function RoleDialog({ draft, onClose }: { draft: RoleDraft; onClose: () => void }) {
  const { slug } = useSession().project;
  const [login, setLogin] = useState(draft.login);
  const [grant, setGrant] = useState<Grant>(draft);
  const projectOf = ({ coversAll }: Grant) => (coversAll ? null : slug);

  async function save() {
    await request(SET_ROLE, { login, project: projectOf(grant), role: grant.role });
    if (draft.isGiven && draft.coversAll !== grant.coversAll)
      await request(SET_ROLE, { login, project: projectOf(draft) });
  }

  return (
    <FormDialog
      title={draft.login ? `The role of ${draft.login}` : 'Add a person'}
      submitLabel="Save"
      onSubmit={save}
      onClose={onClose}
    >
      {!draft.login && (
        <Field
          label="E-mail address"
          hint="The one that they sign in with, or their user name at a proxy."
        >
          <input required value={login} onChange={({ target }) => setLogin(target.value)} />
        </Field>
      )}
      <RoleFields grant={grant} onChange={setGrant} />
    </FormDialog>
  );
}

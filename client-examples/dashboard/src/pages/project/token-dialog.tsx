import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import { useSession } from '../../session/session';
import { RoleFields, type Grant } from './role-fields';

const CREATE = graphql(`
  mutation CreateToken($input: CreateTokenInput!) {
    createToken(input: $input) {
      secret
    }
  }
`);

const DAY_MS = 86_400_000;
const LIFETIMES = [7, 30, 90, 365];

export function TokenDialog({
  onIssued,
  onClose,
}: {
  onIssued: (secret: string) => void;
  onClose: () => void;
}) {
  const { project, viewer } = useSession();
  const [name, setName] = useState('');
  const [grant, setGrant] = useState<Grant>({ role: 'READ', coversAll: false });
  const [days, setDays] = useState(0);

  async function issue() {
    const expiresAt = days ? new Date(Date.now() + days * DAY_MS).toISOString() : null;
    const input = {
      name,
      role: grant.role,
      project: grant.coversAll ? null : project.slug,
      expiresAt,
    };
    onIssued((await request(CREATE, { input })).createToken.secret);
  }

  return (
    <FormDialog title="New token" submitLabel="Create" onSubmit={issue} onClose={onClose}>
      <Field label="Name" hint="Who or what it is for. The activity log shows it.">
        <input required value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <RoleFields grant={grant} onChange={setGrant} />
      <Field label="Expires">
        <select value={days} onChange={({ target }) => setDays(Number(target.value))}>
          <option value={0}>
            {viewer.tokenId && viewer.expiresAt ? 'With the token in use here' : 'Never'}
          </option>
          {LIFETIMES.map((each) => (
            <option key={each} value={each}>
              In {each} days
            </option>
          ))}
        </select>
      </Field>
    </FormDialog>
  );
}

import { Field } from '../../components';
import { CheckField } from '../../components/check-field';
import type { Role } from '../../generated/graphql';
import { useSession } from '../../session/session';

const ROLES: Record<Role, string> = {
  READ: 'Read: see groups and errors',
  WRITE: 'Write: also report and triage',
  ADMIN: 'Admin: also change settings and tokens',
};

const isRole = (value: string): value is Role => value in ROLES;

export interface Grant {
  role: Role;
  coversAll: boolean;
}

export function RoleFields({
  grant,
  onChange,
}: {
  grant: Grant;
  onChange: (grant: Grant) => void;
}) {
  return (
    <>
      <Field label="Role">
        <select
          value={grant.role}
          onChange={({ target }) =>
            isRole(target.value) && onChange({ ...grant, role: target.value })
          }
        >
          {Object.entries(ROLES).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </Field>
      {useSession().administersAll && (
        <CheckField
          label="For all projects"
          checked={grant.coversAll}
          onChange={(coversAll) => onChange({ ...grant, coversAll })}
        />
      )}
    </>
  );
}

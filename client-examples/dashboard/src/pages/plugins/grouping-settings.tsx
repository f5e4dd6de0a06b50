import { useState } from 'react';
import { Button, Card, Field } from '../../components';
import { CheckField } from '../../components/check-field';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import { SettingsDialog } from './change-dialog';

interface Settings {
  separateEnvironments: boolean;
  maxGroupSize?: number | null;
}

export function GroupingSettings({ saved }: { saved: Settings }) {
  const { mayAdminister } = useSession().viewer;
  const [isEditing, setEditing] = useState(false);
  return (
    <Card
      title="Grouping settings"
      actions={
        mayAdminister && (
          <Button aria-label="Edit grouping settings" onClick={() => setEditing(true)}>
            Edit
          </Button>
        )
      }
    >
      <p>
        The same error in two environments makes{' '}
        {saved.separateEnvironments ? 'two groups' : 'one group'}.{' '}
        {saved.maxGroupSize
          ? `At ${counted(saved.maxGroupSize, 'error')}, a group goes on in a new one.`
          : 'A group may grow to any size.'}
      </p>
      {isEditing && <Editor saved={saved} onClose={() => setEditing(false)} />}
    </Card>
  );
}

function Editor({ saved, onClose }: { saved: Settings; onClose: () => void }) {
  const [isSeparate, setSeparate] = useState(saved.separateEnvironments);
  const [size, setSize] = useState(String(saved.maxGroupSize ?? ''));

  function changes() {
    const changed = {
      ...(isSeparate !== saved.separateEnvironments && { separateEnvironments: isSeparate }),
      ...(Number(size) !== (saved.maxGroupSize ?? 0) && { maxGroupSize: Number(size) }),
    };
    return Object.keys(changed).length > 0 ? changed : null;
  }

  return (
    <SettingsDialog title="Grouping settings" changes={changes} onClose={onClose}>
      <CheckField label="Keep environments apart" checked={isSeparate} onChange={setSeparate} />
      <Field
        label="Largest group"
        hint="The count at which a group goes on in a new one. Empty is no limit. A shadow leaves this out."
      >
        <input
          type="number"
          min={0}
          value={size}
          onChange={({ target }) => setSize(target.value)}
        />
      </Field>
    </SettingsDialog>
  );
}

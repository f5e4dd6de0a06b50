import type { ReactNode } from 'react';
import { request } from '../../api';
import { toast } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import type { GroupingInput } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { CONFIGURE, START_SHADOW } from './operations';

interface Props {
  title: string;
  submitLabel?: string;
  /** What the form would change, or null for nothing. It may throw to refuse the form. */
  changes: () => GroupingInput | null;
  onClose: () => void;
  children: ReactNode;
}

/** A change to grouping, which is either saved or tried in a shadow. */
export function SettingsDialog({ changes, ...dialog }: Props) {
  const project = useSession().project.slug;

  async function submit(inShadow: boolean) {
    const settings = changes();
    if (!settings && inShadow) throw new Error('Change something to try first.');
    if (!settings) return;
    await (inShadow
      ? request(START_SHADOW, { project, settings })
      : request(CONFIGURE, { project, settings }));
    toast(
      inShadow
        ? 'Started. Its results are under Shadows.'
        : 'Saved. It holds from the next error on.',
    );
  }

  return (
    <FormDialog submitLabel="Save" otherLabel="Try in a shadow" onSubmit={submit} {...dialog} />
  );
}

import { useState, type ReactNode } from 'react';
import { request } from '../../api';
import { toast } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import type { GroupingInput, History } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { HistoryChoice, type Change } from './history-choice';
import { CONFIGURE, START_SHADOW } from './operations';

interface Props<Made> {
  title: string;
  submitLabel?: string;
  isDestructive?: boolean;
  hasShadow?: boolean;
  initialHistory?: History;
  /** What the form would change, or null for nothing. It may throw to refuse the form. */
  change: () => Made | null;
  /** Gives what to tell the person. */
  save: (change: Made & { project: string; history: History }) => Promise<string>;
  onFailure?: (error: Error) => boolean;
  onClose: () => void;
  children?: ReactNode;
}

/** Every change to plugins is made here, so each has the same choice about history, and its preview. */
export function ChangeDialog<Made extends Change>({
  change,
  save,
  hasShadow,
  initialHistory = 'LEAVE',
  children,
  ...dialog
}: Props<Made>) {
  const project = useSession().project.slug;
  const [history, setHistory] = useState(initialHistory);

  async function submit(inShadow: boolean) {
    const made = change();
    if (!made && inShadow) throw new Error('Change something to try first.');
    if (!made) return;
    if (inShadow) await request(START_SHADOW, { project, ...made });
    const news = inShadow
      ? 'Started. Its results are under Shadows.'
      : await save({ ...made, project, history });
    toast(!inShadow && history === 'REGROUP' ? `${news} Regrouping has started.` : news);
  }

  function changeIfValid() {
    try {
      return { change: change() };
    } catch (thrown) {
      return { change: null, problem: thrown instanceof Error ? thrown.message : String(thrown) };
    }
  }

  return (
    <FormDialog
      wide
      submitLabel="Save"
      otherLabel={hasShadow ? 'Try in a shadow' : undefined}
      onSubmit={submit}
      {...dialog}
    >
      <div className="change-columns">
        {children && <div className="stack">{children}</div>}
        <div className="stack">
          <HistoryChoice {...changeIfValid()} value={history} onChange={setHistory} />
        </div>
      </div>
    </FormDialog>
  );
}

type SettingsProps = Omit<Props<Change>, 'change' | 'save'> & {
  changes: () => GroupingInput | null;
};

export function SettingsDialog({ changes, ...dialog }: SettingsProps) {
  return (
    <ChangeDialog
      hasShadow
      change={() => {
        const settings = changes();
        return settings && { settings };
      }}
      save={async (variables) => {
        await request(CONFIGURE, variables);
        return 'Saved. It holds from the next error on.';
      }}
      {...dialog}
    />
  );
}

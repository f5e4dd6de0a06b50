import type { ReactNode } from 'react';
import { Button, Dialog } from '../../components';
import { useAction } from '../../triage/use-action';

interface Props {
  title: string;
  verb: string;
  action: () => Promise<void>;
  onClose: () => void;
  children: ReactNode;
}

/** A form that closes once its action has worked, and otherwise says why not. */
export function ActionDialog({ title, verb, action, onClose, children }: Props) {
  const { run, isPending, error } = useAction({ showsError: true });
  return (
    <Dialog title={title} onClose={onClose}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          run(() => action().then(onClose));
        }}
      >
        {children}
        {error && (
          <p role="alert" className="problem">
            {error.message}
          </p>
        )}
        <div className="row end">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={isPending}>
            {verb}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

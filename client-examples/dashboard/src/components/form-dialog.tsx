import { useRef, useState, type ReactNode } from 'react';
import { refresh } from '../api';
import { Button } from './button';
import { Dialog } from './dialog';
import './form-dialog.css';

interface Props {
  title: string;
  submitLabel: string;
  /** A second way to submit. `onSubmit` is told whether it was chosen. */
  otherLabel?: string;
  isDestructive?: boolean;
  wide?: boolean;
  onSubmit: (isOther: boolean) => Promise<unknown>;
  onClose: () => void;
  /** Returns true where a field shows the failure, so that the form need not. */
  onFailure?: (error: Error) => boolean;
  children: ReactNode;
}

/** A success closes it and reads the page again. A failure keeps it open, with what was typed. */
export function FormDialog(props: Props) {
  const { title, submitLabel, otherLabel, isDestructive, wide, onClose, children } = props;
  const [isBusy, setBusy] = useState(false);
  // The state may come too late for a second press of Enter.
  const isSubmitting = useRef(false);
  const [problem, setProblem] = useState<string>();

  async function submit(isOther: boolean) {
    if (isSubmitting.current) return;
    isSubmitting.current = true;
    setBusy(true);
    setProblem(undefined);
    try {
      await props.onSubmit(isOther);
      onClose();
      // The dialog's own queries go first, so that they are not read again for nothing.
      setTimeout(() => void refresh());
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      if (!props.onFailure?.(error)) setProblem(error.message);
    } finally {
      isSubmitting.current = false;
      setBusy(false);
    }
  }

  return (
    <Dialog title={title} wide={wide} onClose={onClose}>
      <form
        className="stack form-dialog"
        onSubmit={(event) => {
          event.preventDefault();
          void submit(false);
        }}
      >
        {children}
        <div className="stack form-dialog-foot">
          {problem && (
            <p role="alert" className="problem">
              {problem}
            </p>
          )}
          <div className="row end">
            <Button variant="quiet" onClick={onClose}>
              Cancel
            </Button>
            {otherLabel && (
              <Button
                busy={isBusy}
                onClick={({ currentTarget }) =>
                  currentTarget.form?.reportValidity() && void submit(true)
                }
              >
                {otherLabel}
              </Button>
            )}
            <Button type="submit" variant={isDestructive ? 'danger' : 'primary'} busy={isBusy}>
              {submitLabel}
            </Button>
          </div>
        </div>
      </form>
    </Dialog>
  );
}

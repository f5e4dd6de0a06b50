import {
  useId,
  useLayoutEffect,
  useRef,
  useState,
  type ReactNode,
  type SyntheticEvent,
} from 'react';
import { Button } from './button';

const TYPED_IN = 'textarea, input:not([type=checkbox], [type=radio])';

interface Props {
  title: string;
  onClose: () => void;
  wide?: boolean;
  children: ReactNode;
}

/** It is open for as long as it is rendered. Escape asks before it discards what was typed. */
export function Dialog({ title, onClose, wide, children }: Props) {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const hasTyping = useRef(false);
  const [isAsking, setAsking] = useState(false);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('input, select, textarea')?.focus();
    // Closing gives the focus back to whatever opened it.
    return () => dialog?.close();
  }, []);

  /** React also hands it the events of the dialogs inside it. */
  const isOwn = ({ target }: SyntheticEvent) =>
    target instanceof Element && target.closest('dialog') === ref.current;

  function askFirst(event: SyntheticEvent): void {
    if (!hasTyping.current || !isOwn(event)) return;
    event.preventDefault();
    setAsking(true);
  }

  return (
    <dialog
      ref={ref}
      className={wide ? 'wide' : undefined}
      aria-labelledby={titleId}
      onInput={({ target }) => {
        if (target instanceof Element && target.matches(TYPED_IN)) hasTyping.current = true;
      }}
      // A browser lets a page refuse only one `cancel` in a row, so the key is caught before it.
      onKeyDown={(event) => event.key === 'Escape' && askFirst(event)}
      onCancel={askFirst}
      onClose={({ currentTarget }) => currentTarget.open || onClose()}
    >
      <div className="stack">
        <div className="row spread">
          <h2 id={titleId}>{title}</h2>
          <Button variant="quiet" aria-label="Close" onClick={onClose}>
            ×
          </Button>
        </div>
        {children}
      </div>
      {isAsking && (
        <Dialog title="Discard what you typed?" onClose={() => setAsking(false)}>
          <div className="row end">
            <Button onClick={() => setAsking(false)}>Keep editing</Button>
            <Button variant="danger" onClick={onClose}>
              Discard
            </Button>
          </div>
        </Dialog>
      )}
    </dialog>
  );
}

import { useState } from 'react';
import { Button, Dialog } from '../../components';
import { WHY_ERRORS_ARE_APPROXIMATE, WHY_USERS_ARE_APPROXIMATE } from '../../filter/match-figure';
import type { RowMatches } from './use-row-matches';

/** Says why figures in the list are marked. A tooltip would not reach a keyboard or a phone. */
export function ApproximateNote({ matches }: { matches: RowMatches[] }) {
  const [isOpen, setOpen] = useState(false);
  const hasErrors = matches.some(({ errors }) => errors?.isExact === false);
  const hasUsers = matches.some(({ users }) => users?.isExact === false);
  if (!hasErrors && !hasUsers) return null;
  return (
    <>
      <Button variant="quiet" onClick={() => setOpen(true)}>
        Why approximate?
      </Button>
      {isOpen && (
        <Dialog title="Figures marked ≈ are approximate" onClose={() => setOpen(false)}>
          {hasErrors && <p>{WHY_ERRORS_ARE_APPROXIMATE}</p>}
          {hasUsers && <p>{WHY_USERS_ARE_APPROXIMATE}</p>}
        </Dialog>
      )}
    </>
  );
}

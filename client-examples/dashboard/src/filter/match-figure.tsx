import { formatCount } from '../format/count';

export interface Figure {
  count: number;
  isExact: boolean;
}

export const WHY_ERRORS_ARE_APPROXIMATE =
  'Retention has pruned some errors, and Sheaf can no longer tell which of them met this filter.';
export const WHY_USERS_ARE_APPROXIMATE =
  'Users are estimated where retention has pruned some of the errors, or there are too many to read.';

/** A count of matching errors or of their users. It is undefined while they are being counted. */
export function MatchFigure({ figure }: { figure: Figure | undefined }) {
  if (!figure) return <Sign sign="…" meaning="Not counted yet" />;
  return (
    <>
      {!figure.isExact && <Sign sign="≈" meaning="About " />}
      {formatCount(figure.count)}
    </>
  );
}

function Sign({ sign, meaning }: { sign: string; meaning: string }) {
  return (
    <>
      <span aria-hidden>{sign}</span>
      <span className="visually-hidden">{meaning}</span>
    </>
  );
}

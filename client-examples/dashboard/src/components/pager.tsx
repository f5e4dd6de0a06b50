import { Button } from './button';

interface Props {
  pageInfo: { hasNextPage: boolean; hasPreviousPage: boolean; endCursor?: string | null };
  /** Null is the first page. */
  onPage: (after: string | null) => void;
}

export function Pager({ pageInfo: { hasNextPage, hasPreviousPage, endCursor }, onPage }: Props) {
  if (!hasNextPage && !hasPreviousPage) return null;
  return (
    <div className="row end">
      {hasPreviousPage && <Button onClick={() => onPage(null)}>First page</Button>}
      {hasNextPage && <Button onClick={() => onPage(endCursor ?? null)}>Next page</Button>}
    </div>
  );
}

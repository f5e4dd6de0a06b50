import { Button } from './button';

interface Props {
  pageInfo: { hasNextPage: boolean; hasPreviousPage: boolean; endCursor?: string | null };
  /** For the first page and the next, where a screen has two pagers. */
  labels?: [string, string];
  /** Null is the first page. */
  onPage: (after: string | null) => void;
}

export function Pager({ pageInfo, labels = ['First page', 'Next page'], onPage }: Props) {
  const { hasNextPage, hasPreviousPage, endCursor } = pageInfo;
  if (!hasNextPage && !hasPreviousPage) return null;
  return (
    <div className="row end">
      {hasPreviousPage && <Button onClick={() => onPage(null)}>{labels[0]}</Button>}
      {hasNextPage && <Button onClick={() => onPage(endCursor ?? null)}>{labels[1]}</Button>}
    </div>
  );
}

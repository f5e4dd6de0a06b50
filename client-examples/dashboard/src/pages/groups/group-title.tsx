/** Titles read "Type: message". */
const TYPE = /^[\w.$:\\]+(?=: )/;
/** A split adds such as " [tags.region: eu]", " [no release]" or " [called by pay]". */
const BRANCH = / \[(?:[^\s\]]+: |no |called by ).*\]$/;

/** A long title is cut, but never the end that tells the branches of a split apart. */
export function GroupTitle({ title }: { title: string }) {
  const type = TYPE.exec(title)?.[0] ?? '';
  const branch = BRANCH.exec(title)?.[0] ?? '';
  return (
    <>
      <span className="origin">
        <strong>{type}</strong>
        {title.slice(type.length, title.length - branch.length)}
      </span>
      {branch && <span className="branch">{branch}</span>}
    </>
  );
}

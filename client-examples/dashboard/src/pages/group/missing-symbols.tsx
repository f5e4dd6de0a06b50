import { graphql, POLL_MS, useQuery } from '../../api';
import { counted } from '../../format/count';

const MISSING = graphql(`
  query MissingSymbols($id: ID!) {
    group(id: $id) {
      missingArtifacts {
        kind
        file
        names
      }
    }
  }
`);

export function MissingSymbols({ groupId }: { groupId: string }) {
  const { data } = useQuery(MISSING, { id: groupId }, { refetchInterval: POLL_MS });
  const missing = data?.group?.missingArtifacts.filter(({ kind }) => kind === 'native') ?? [];
  if (missing.length === 0) return null;
  return (
    <details className="notice">
      <summary>This group lacks the symbols of {counted(missing.length, 'module')}.</summary>
      <ul>
        {missing.map(({ file, names: [name] }) => (
          <li key={`${file} ${name}`}>
            {file} <code>{name}</code>
          </li>
        ))}
      </ul>
      <p>Upload them as the Project page shows, and its errors get their names.</p>
    </details>
  );
}

import { counted } from '../../format/count';

/** Folded, because code that was never minified lacks source maps too. */
export function MissingArtifacts({ missing }: { missing: { kind: string; file: string }[] }) {
  if (missing.length === 0) return null;
  return (
    <details className="muted small">
      <summary>No source map, mapping or symbols for {counted(missing.length, 'file')}</summary>
      <ul>
        {missing.map(({ kind, file }, index) => (
          <li key={index}>
            <code>{file}</code> ({kind})
          </li>
        ))}
      </ul>
    </details>
  );
}

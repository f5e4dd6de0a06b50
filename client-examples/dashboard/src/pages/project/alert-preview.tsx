import { graphql, useQuery } from '../../api';
import { useSettled } from '../../api/use-settled';
import { counted } from '../../format/count';
import type { WebhookInput } from '../../generated/graphql';
import { useSession } from '../../session/session';

const PREVIEW = graphql(`
  query AlertPreview($project: String!, $input: WebhookInput!) {
    alertPreview(project: $project, input: $input) {
      total
      created
      regressed
      threshold
      spike
      caveats
    }
  }
`);

const NOUNS = [
  ['created', 'new group'],
  ['regressed', 'regression'],
  ['threshold', 'threshold alert'],
  ['spike', 'spike'],
] as const;

export function AlertPreview({ input }: { input: WebhookInput }) {
  const project = useSession().project.slug;
  const { settled } = useSettled(input);
  const { data, error } = useQuery(PREVIEW, { project, input: settled });
  const preview = data?.alertPreview;
  const parts = NOUNS.flatMap(([name, noun]) =>
    preview?.[name] ? counted(preview[name], noun) : [],
  );
  return (
    <div role="status" className="alert-preview">
      {!preview && (
        <p className="muted">
          {error ? `No preview: ${error.message}` : 'Counting the last week…'}
        </p>
      )}
      {preview && (
        <p>
          In the last week it would have fired <strong>{counted(preview.total, 'time')}</strong>
          {parts.length > 0 && `: ${parts.join(', ')}`}.
        </p>
      )}
      {preview?.caveats.map((caveat) => (
        <p key={caveat} className="muted small">
          {caveat}
        </p>
      ))}
    </div>
  );
}

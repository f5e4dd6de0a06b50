import { useState } from 'react';
import { graphql, POLL_MS, request, useQuery } from '../../api';
import { Button, Card, Field, Loaded, Time } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import { counted, formatCount } from '../../format/count';
import type { ProjectRateLimitQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';

const RATE_LIMIT = graphql(`
  query ProjectRateLimit($project: String!) {
    project(slug: $project) {
      hasOwnRateLimit
      rateLimitedUntil
      rateLimit {
        errorsPerMinute
        burst
      }
    }
  }
`);
const SET = graphql(`
  mutation SetRateLimit($project: String!, $errorsPerMinute: Int, $burst: Int) {
    setRateLimit(project: $project, errorsPerMinute: $errorsPerMinute, burst: $burst) {
      id
    }
  }
`);

export function RateLimit() {
  const { project, viewer } = useSession();
  const query = useQuery(RATE_LIMIT, { project: project.slug }, { refetchInterval: POLL_MS });
  const [isEditing, setEditing] = useState(false);
  return (
    <Card
      title="Rate limit"
      actions={
        viewer.mayAdminister &&
        query.data && (
          <Button aria-label="Edit the rate limit" onClick={() => setEditing(true)}>
            Edit
          </Button>
        )
      }
    >
      <Loaded query={query}>
        {({ project: { rateLimit, hasOwnRateLimit, rateLimitedUntil } }) => (
          <>
            {rateLimit ? (
              <p>
                {counted(rateLimit.errorsPerMinute, 'error')} a minute on each server, and{' '}
                {formatCount(rateLimit.burst)} at once.
              </p>
            ) : (
              <p className="muted">There is none.</p>
            )}
            <p className="muted small">
              {hasOwnRateLimit
                ? "This is the project's own setting."
                : "This is the server's default."}
            </p>
            {rateLimitedUntil && (
              <p className="problem">
                The limit is used up. Errors are refused until{' '}
                <Time exact value={rateLimitedUntil} />.
              </p>
            )}
            {isEditing && (
              <Editor limit={rateLimit} isOwn={hasOwnRateLimit} onClose={() => setEditing(false)} />
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Editor({
  limit,
  isOwn,
  onClose,
}: {
  limit: ProjectRateLimitQuery['project']['rateLimit'];
  isOwn: boolean;
  onClose: () => void;
}) {
  const project = useSession().project.slug;
  // The server's default is not filled in, or saving would make it the project's own.
  const [rate, setRate] = useState(isOwn ? String(limit?.errorsPerMinute ?? 0) : '');
  // A burst that equals the rate is the default, and should follow a new rate.
  const [burst, setBurst] = useState(
    isOwn && limit && limit.burst !== limit.errorsPerMinute ? String(limit.burst) : '',
  );
  const isLimited = Number(rate) > 0;
  const save = () =>
    request(SET, {
      project,
      errorsPerMinute: rate ? Number(rate) : null,
      burst: isLimited && burst ? Number(burst) : null,
    });
  return (
    <FormDialog title="Rate limit" submitLabel="Save" onSubmit={save} onClose={onClose}>
      <Field label="Errors a minute" hint="0 is no limit. Empty is the server's default.">
        <input
          type="number"
          min={0}
          placeholder={isOwn ? undefined : String(limit?.errorsPerMinute ?? 0)}
          value={rate}
          onChange={({ target }) => setRate(target.value)}
        />
      </Field>
      <Field label="Burst" hint="How many may come at once. Empty is a minute's worth.">
        <input
          type="number"
          min={1}
          disabled={!isLimited}
          value={burst}
          onChange={({ target }) => setBurst(target.value)}
        />
      </Field>
    </FormDialog>
  );
}

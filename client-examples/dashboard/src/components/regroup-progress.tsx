import { graphql, request, useQuery, useSubscription } from '../api';
import { counted, formatCount } from '../format/count';
import { labelOf } from '../format/words';
import type { RegroupJobsQuery } from '../generated/graphql';
import { useSession } from '../session/session';
import { Badge, type Tone } from './badge';
import { ConfirmButton } from './confirm-button';
import { Time } from './time';

const JOBS = graphql(`
  query RegroupJobs($project: String!) {
    jobs(project: $project) {
      id
      kind
      state
      phase
      done
      total
      error
      skipped {
        count
        plugins
      }
      finishedAt
    }
  }
`);
const JOB_UPDATED = graphql(`
  subscription RegroupJobUpdated($project: String!, $after: String) {
    jobUpdated(project: $project, after: $after) {
      cursor
      kind
    }
  }
`);
const CANCEL = graphql(`
  mutation CancelRegroup($id: ID!) {
    cancelJob(id: $id) {
      id
    }
  }
`);

type Job = RegroupJobsQuery['jobs'][number];

const TONES: Partial<Record<Job['state'], Tone>> = { DONE: 'success', FAILED: 'danger' };

/** The project's latest regrouping, if it has had one. */
export function useLatestRegrouping(): Job | undefined {
  const variables = { project: useSession().project.slug };
  const jobs = useQuery(JOBS, variables);
  useSubscription(JOB_UPDATED, variables, ({ jobUpdated }) => {
    if (jobUpdated.kind === 'REGROUP') void jobs.refetch({ cancelRefetch: false });
  });
  return jobs.data?.jobs.find(({ kind }) => kind === 'REGROUP');
}

export function RegroupProgress() {
  const job = useLatestRegrouping();
  if (!job) return null;
  if (job.state === 'QUEUED' || job.state === 'RUNNING') return <UnderWay job={job} />;
  return (
    <p className="row muted" role="status">
      Last regrouping <Badge tone={TONES[job.state]}>{labelOf(job.state)}</Badge>
      {job.finishedAt && <Time value={job.finishedAt} />}
      {job.skipped && (
        <span className="problem">
          It skipped {counted(job.skipped.count, 'error')} that {job.skipped.plugins.join(' and ')}{' '}
          failed on.
        </span>
      )}
      {job.error && <span className="problem">{job.error}</span>}
    </p>
  );
}

export function UnderWay({ job: { id, phase, done, total } }: { job: Job }) {
  const { project, viewer } = useSession();
  // The job's last update may come while the one before it is still being read.
  useQuery(JOBS, { project: project.slug }, { refetchInterval: 2000 });
  return (
    <div className="card row spread">
      <div className="row">
        <strong role="status">Regrouping: {phase?.toLowerCase() ?? 'waiting'}</strong>
        <progress
          aria-label="Regrouping"
          max={total || undefined}
          value={total ? done : undefined}
        />
        {total > 0 && (
          <span className="muted">
            {formatCount(done)} of {formatCount(total)}
          </span>
        )}
      </div>
      {viewer.mayAdminister && (
        <ConfirmButton
          label="Stop"
          subject="regrouping"
          variant="plain"
          onConfirm={() => request(CANCEL, { id })}
        >
          <p>Every count stays exact, and the errors that have moved stay moved.</p>
        </ConfirmButton>
      )}
    </div>
  );
}

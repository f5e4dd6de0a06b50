import type { Step } from '../../engine/grouping/key.js';
import type { Preview } from '../../groups/regroup/preview.js';
import type { GroupingChange } from '../../projects/plugins/registered/registry.js';
import type { Candidate } from '../../projects/project-cascades.js';
import type { Shadow } from '../../store/projects/shadows.js';

const MOST_FAILURES = 20;

/** One way in which a plugin failed. */
export interface Failure {
  plugin: string;
  reason: string;
  count: number;
  exampleId: number;
}

export interface Report {
  preview: Preview;
  isCaughtUp: boolean;
  dropCount: number;
  failureCount: number;
  failures: Failure[];
}

export const changeOf = ({ change }: Shadow) =>
  JSON.parse(change) as GroupingChange & Pick<Candidate, 'plugin'>;
export const reportOf = ({ report }: Shadow) => (report ? (JSON.parse(report) as Report) : null);

/** Gives whether any step failed. A reason may quote the error, so only the first few are kept. */
export function noteFailures(failures: Failure[], steps: Step[], exampleId: number): boolean {
  const failed = steps.filter(({ outcome }) => outcome === 'failed');
  for (const { plugin, reason = '' } of failed) {
    const known = failures.find((one) => one.plugin === plugin && one.reason === reason);
    if (known) known.count += 1;
    else if (failures.length < MOST_FAILURES)
      failures.push({ plugin, reason, count: 1, exampleId });
  }
  return failed.length > 0;
}

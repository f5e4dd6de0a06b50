import { counted } from '../../format/count';

interface Trial {
  triedCount: number;
  failureCount: number;
  firstFailure?: string | null;
}

export function describeTrial({ triedCount, failureCount, firstFailure }: Trial): string {
  if (triedCount === 0) return 'No recent error reached it, so it is untried.';
  const tried = counted(triedCount, 'recent error');
  return failureCount === 0
    ? `It ran on ${tried} without a failure.`
    : `It failed on ${failureCount} of ${tried}. The first time: ${firstFailure}`;
}

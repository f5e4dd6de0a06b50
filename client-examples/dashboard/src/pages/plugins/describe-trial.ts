import { counted } from '../../format/count';

interface Trial {
  triedCount: number;
  failureCount: number;
  dropCount: number;
  firstFailure?: string | null;
}

export function describeTrial({
  triedCount,
  failureCount,
  dropCount,
  firstFailure,
}: Trial): string {
  if (triedCount === 0) return 'No recent error reached it, so it is untried.';
  const tried = counted(triedCount, 'recent error');
  const drops = dropCount > 0 ? ` It would drop ${dropCount} of them.` : '';
  return failureCount === 0
    ? `It ran on ${tried} without a failure.${drops}`
    : `It failed on ${failureCount} of ${tried}.${drops} The first time: ${firstFailure}`;
}

import { useSearchParams } from 'wouter';
import { conditionsIn } from '../../filter/error-conditions';

/** Gives the parameters for another view of the group. The filter that it was opened with stays. */
export function useViewParams() {
  const [params] = useSearchParams();
  return (view: Record<string, string> = {}) => ({ ...conditionsIn(params), ...view });
}

import type { Exception, Features } from 'sheaf/plugin';

type Described = Features['causes'][number];

/**
 * The cause chain and the distinct members of an aggregate, outermost first. How many members
 * failed, and in what order, is chance; a suppressed error is a side effect of cleaning up.
 */
export function nestedErrors(
  { causes }: Exception,
  describe: (exception: Exception) => Described,
): Described[] {
  const branches = (relation: string) =>
    causes
      .filter((cause) => cause.relation === relation)
      .map((cause) => [describe(cause), ...nestedErrors(cause, describe)]);
  const members = new Map(branches('member').map((branch) => [JSON.stringify(branch), branch]));
  const sorted = [...members.keys()].toSorted().flatMap((text) => members.get(text) ?? []);
  return [...branches('cause').flat(), ...sorted];
}

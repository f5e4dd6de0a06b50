import { toast } from '../components';
import { counted } from '../format/count';
import { currentGroups, type CurrentGroup } from './current-groups';

interface Telling {
  /** Gets a text such as "3 groups". */
  describe: (groups: string) => string;
  /** Gets the groups that were changed, as they were before. */
  undo: (formers: CurrentGroup[]) => Promise<void>;
}

/** A mutation takes the groups of one project. This makes one call for each, and offers an undo. */
export async function changeByProject(
  ids: string[],
  change: (some: CurrentGroup[]) => Promise<unknown>,
  { describe, undo }: Telling,
): Promise<void> {
  const formers = await currentGroups(ids);
  const done: CurrentGroup[] = [];
  try {
    for (const some of Map.groupBy(formers, ({ project }) => project.slug).values()) {
      await change(some);
      done.push(...some);
    }
  } finally {
    // If one project fails, those before it have changed all the same, and can be undone.
    if (done.length > 0) toast(describe(counted(done.length, 'group')), { undo: () => undo(done) });
  }
}

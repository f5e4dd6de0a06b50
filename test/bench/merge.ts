import { setTimeout } from 'node:timers/promises';
import { inParallel, millisecondsFor, percentile, withSheaf } from './harness.js';

const OCCURRENCES_PER_GROUP = 500_000;
const BATCH = 1000;

/** The longest that any of an unbroken series of reports waits while `work` runs. */
async function longestWait(sheaf, work) {
  const waits = [];
  const state = { isDone: false };
  const working = work().finally(() => (state.isDone = true));
  while (!state.isDone)
    waits.push(await millisecondsFor(() => sheaf.report([{ message: 'm', groupKey: 'a' }])));
  await working;
  return percentile(waits, 1);
}

export const run = () =>
  withSheaf(async (sheaf) => {
    const ids = new Set();
    // Every occurrence has a user of its own, which is the worst case for the count of users.
    await inParallel(2, (2 * OCCURRENCES_PER_GROUP) / BATCH, async (batch) => {
      const error = (_, index) => ({
        message: 'm',
        groupKey: batch % 2 ? 'a' : 'b',
        userId: `u${batch * BATCH + index}`,
      });
      ids.add((await sheaf.report(Array.from({ length: BATCH }, error)))[0].groupId);
    });
    const figures = {
      'baseline: longest wait of a report with no merge, ms': await longestWait(sheaf, () =>
        setTimeout(3000),
      ),
    };
    figures['longest wait during the merge and its recount, ms'] = await longestWait(
      sheaf,
      async () => {
        figures['the merge itself, ms'] = Math.round(
          await millisecondsFor(() =>
            sheaf.graphql('mutation ($ids: [ID!]!) { mergeGroups(ids: $ids) { count } }', {
              ids: [...ids],
            }),
          ),
        );
        const users = async () =>
          (await sheaf.graphql('{ groups(project: "default") { nodes { userCount } } }')).groups
            .nodes[0].userCount;
        figures['until the users are counted, ms'] = Math.round(
          await millisecondsFor(async () => {
            while ((await users()) < 2 * OCCURRENCES_PER_GROUP) await setTimeout(50);
          }),
        );
      },
    );
    return figures;
  });

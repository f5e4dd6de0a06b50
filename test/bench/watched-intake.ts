import { setTimeout } from 'node:timers/promises';
import {
  GroupListDocument,
  ListedGroupCreatedDocument,
  ListedGroupRemovedDocument,
  ListedGroupUpdatedDocument,
} from '../../client-examples/dashboard/src/generated/graphql.js';
import { TOKEN, withSheaf } from './harness.js';
import { listenOnSocket } from './listeners.js';
import { newGroup, withSubscribers } from './subscribers.js';

const CONNECTIONS = 32;
const BATCH = 10;
const LOAD_MS = 5000;
const BUGS = 100;
const variables = { project: 'default' };

async function errorsPerSecond(sheaf, nextError) {
  const started = performance.now();
  let count = 0;
  await Promise.all(
    Array.from({ length: CONNECTIONS }, async () => {
      while (performance.now() < started + LOAD_MS) {
        await sheaf.report(Array.from({ length: BATCH }, nextError));
        count += BATCH;
      }
    }),
  );
  return Math.round((count * 1000) / (performance.now() - started));
}

/** Follows the feed as the list of groups does, and reads the list again each second. */
async function withDashboard(sheaf, work) {
  const documents = [
    ListedGroupCreatedDocument,
    ListedGroupUpdatedDocument,
    ListedGroupRemovedDocument,
  ];
  const leavers = await Promise.all(
    documents.map((document) =>
      listenOnSocket(sheaf.url, { token: TOKEN, query: document.toString(), variables }, () => {}),
    ),
  );
  const state = { isDone: false };
  const working = work().finally(() => (state.isDone = true));
  while (!state.isDone) {
    await sheaf.graphql(GroupListDocument.toString(), variables);
    await setTimeout(1000);
  }
  for (const leave of leavers) leave();
  return working;
}

function compare(bugOf) {
  return withSheaf(async (sheaf) => {
    let serial = 0;
    const load = () => errorsPerSecond(sheaf, () => newGroup(bugOf(serial++)));
    await load();
    const alone = await load();
    const beside = (rate) => `${rate} (${(rate / alone).toFixed(2)})`;
    const dashboard = await withDashboard(sheaf, load);
    const crowd = await withSubscribers(
      { url: sheaf.url, listen: listenOnSocket, onItem() {} },
      load,
    );
    return `${alone} alone, ${beside(dashboard)} with a dashboard, ${beside(crowd)} with 1,000 subscribers`;
  });
}

export const run = async () => ({
  'errors a second, recurring bugs': await compare((serial) => serial % BUGS),
  'errors a second, each a new group': await compare((serial) => serial),
});

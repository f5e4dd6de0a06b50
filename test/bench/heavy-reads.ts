import { setTimeout } from 'node:timers/promises';
import { inParallel, millisecondsFor, percentile, TOKEN } from './harness.js';
import { listenOnSocket } from './listeners.js';
import { idsByCount } from './reads.js';
import { errorOf } from './workload.js';

const LEAST_MS = 4000;
const REPORT = `mutation ($project: String!, $errors: [ErrorInput!]!) {
  reportErrors(project: $project, errors: $errors) { groupId } }`;

/** Costly reads. The API allows previews of up to a million errors. */
const queriesAbout = (largest) => ({
  'a rule preview': `{ previewRules(project: "default", last: 30000, format: SENTRY_FINGERPRINT,
    text: "error.type:TypeError -> all") { regrouping { examined } } }`,
  'a regrouping preview': '{ previewRegroup(project: "default", last: 30000) { examined } }',
  'rule suggestions': '{ ruleSuggestions(project: "default") { __typename } }',
  "the project's facets and users":
    '{ project(slug: "default") { userCount facets { name values { value } } } }',
  'a filter that no index serves': `{ group(id: "${largest}") {
    occurrences(filter: { app: "none" }) { totalCount nodes { id } } } }`,
  'a retention preview':
    '{ previewRetention(project: "default", keepPerGroup: 100) { errorCount } }',
  "a preview of a user's deletion":
    '{ previewUserDeletion(project: "default", userId: "user-0") { storedCount } }',
});

/** Reports one error after another to the other project, for as long as the work takes. */
async function timeReportsDuring(sheaf, work) {
  const waits = [];
  const state = { isOver: false };
  const working = work().finally(() => (state.isOver = true));
  for (let serial = 0; !state.isOver; serial += 1) {
    const errors = [errorOf(serial % 5, serial)];
    waits.push(await millisecondsFor(() => sheaf.graphql(REPORT, { project: 'other', errors })));
    await Promise.race([setTimeout(5), working]);
  }
  await working;
  return waits;
}

export const longestWaitDuring = async (sheaf, work) =>
  percentile(await timeReportsDuring(sheaf, work), 1);

async function waitsDuring(sheaf, work) {
  const waits = await timeReportsDuring(sheaf, work);
  return `${percentile(waits, 0.5)} ms (median), ${percentile(waits, 0.99)} ms (p99), ${percentile(waits, 1)} ms (longest)`;
}

async function repeatedly(work) {
  const until = performance.now() + LEAST_MS;
  await inParallel(3, 3, async () => {
    while (performance.now() < until) await work();
  });
}

/** Three subscribers wait for a tag value that the largest group never has, while it gets errors. */
async function subscribeByTag(sheaf) {
  const leavers = await Promise.all(
    [1, 2, 3].map((n) => {
      const query = `subscription { groupUpdated(project: "default",
        filter: { tags: [{ name: "request", value: "none-${n}" }] }) { id } }`;
      return listenOnSocket(sheaf.url, { token: TOKEN, query }, () => undefined);
    }),
  );
  const error = { ...errorOf(0, 0), fingerprint: ['bug 0'], environment: 'production' };
  await repeatedly(() => Promise.all([sheaf.report([error]), setTimeout(20)]));
  for (const leave of leavers) leave();
}

/** How long another project's reports wait while three clients make each of the heavy reads. */
export async function waitsBesideReads(sheaf) {
  const { projects } = await sheaf.graphql('{ projects { slug } }');
  if (projects.length === 1)
    await sheaf.graphql('mutation { createProject(input: { slug: "other" }) { id } }');
  const [largest] = await idsByCount(sheaf);
  await waitsDuring(sheaf, () => setTimeout(1000));
  const figures = { 'wait with no read': await waitsDuring(sheaf, () => setTimeout(LEAST_MS)) };
  for (const [name, query] of Object.entries(queriesAbout(largest)))
    figures[`wait during ${name}`] = await waitsDuring(sheaf, () =>
      repeatedly(() => sheaf.graphql(query)),
    );
  figures['wait beside subscribers by tag'] = await waitsDuring(sheaf, () => subscribeByTag(sheaf));
  return figures;
}

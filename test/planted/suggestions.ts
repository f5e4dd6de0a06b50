import { readFileSync } from 'node:fs';
import { Scorecard } from '../../server/cli/evaluation/scorecard.js';
import { draw } from './seeded.js';

const HOUR_MS = 3_600_000;
const SPAN_MS = 28 * 24 * HOUR_MS;

const REPORT = `mutation ($project: String!, $errors: [ErrorInput!]!) {
  reportErrors(project: $project, errors: $errors) { groupId } }`;
const CLUSTERS = `query ($project: String!) {
  clusters(project: $project, first: 100) { groupIds reasons { text } groups { title culprit } } }`;
const ACCEPT = 'mutation ($ids: [ID!]!) { acceptCluster(ids: $ids) { id } }';

export function readLabelled(file) {
  return readFileSync(file, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/**
 * Planted traces have no times. This has each bug come with one of so many deploys in four weeks, and then
 * fail at random, with a mean gap of its own between a second and an hour.
 */
export function withTimes(errors, deploys) {
  const share = (...seed) => (draw(1e6, ...seed) + 1) / 1e6;
  const start = Date.now() - SPAN_MS - 48 * HOUR_MS;
  const clocks = new Map();
  return errors
    .map((error, place) => {
      const { label } = error;
      const deployed = start + share('deploy', draw(deploys, 'deploy of', label)) * SPAN_MS;
      const meanGapMs = 1000 * 3600 ** share('gap of', label);
      const time = (clocks.get(label) ?? deployed) - meanGapMs * Math.log(share(label, place));
      clocks.set(label, time);
      return { ...error, timestamp: new Date(time).toISOString() };
    })
    .sort((a, b) => a.timestamp.localeCompare(b.timestamp));
}

/**
 * Reports labelled errors to an empty project, and accepts all of its clusters. One is right if most
 * errors of each of its groups have the same label. `query` sends GraphQL, and fills in `$project`.
 */
export async function scoreSuggestions(query, errors) {
  const card = new Scorecard();
  const labels = new Map();
  for (let at = 0; at < errors.length; at += 200) {
    const some = errors.slice(at, at + 200);
    const sent = some.map(({ label: _label, ...error }) => error);
    for (const [place, { groupId }] of (
      await query(REPORT, { errors: sent })
    ).reportErrors.entries()) {
      const { label } = some[place];
      card.add(groupId, label, () => undefined);
      const counts = labels.get(groupId) ?? new Map();
      labels.set(groupId, counts.set(label, (counts.get(label) ?? 0) + 1));
    }
  }
  const labelOf = (groupId) => [...labels.get(groupId)].sort((a, b) => b[1] - a[1])[0][0];
  const { clusters } = await query(CLUSTERS);
  const merges = new Map();
  for (const { groupIds } of clusters) {
    const { id } = (await query(ACCEPT, { ids: groupIds })).acceptCluster;
    for (const groupId of groupIds) merges.set(groupId, id);
  }
  return {
    suggestions: clusters.map((cluster) => ({
      ...cluster,
      isRight: new Set(cluster.groupIds.map(labelOf)).size === 1,
    })),
    before: card.scores().f1,
    after: card.merged(merges).scores().f1,
  };
}

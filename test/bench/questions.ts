// A team's daily questions. Each takes the number of the sample, and asks for another value each time.
import { rowsOf } from '../formats/databases.js';
import { DAY_MS, eventIdOf, ROUTES, traceIdOf } from './days-of-errors.js';
import { percentile } from './harness.js';

const ERRORS = `query ($project: String!, $filter: OccurrenceFilter, $after: String) {
  occurrences(project: $project, filter: $filter, first: 20, after: $after) {
    nodes { id message timestamp group { id title } } pageInfo { endCursor } } }`;
const groupsWith = (fields) => `query ($project: String!, $filter: GroupFilter, $sort: GroupSort) {
  groups(project: $project, filter: $filter, sort: $sort, first: 50) {
    edges { ${fields} node { id title count } } } }`;
const GROUPS = groupsWith('matchCount');
const WITH_USERS = groupsWith('matches { count userCount }');
const COUNTS = `query ($filter: GroupFilter) { groupCounts(project: "default", filter: $filter) {
  byStatus { status count } byRelease { release { name } count } } }`;
const STATUSES = `query ($filter: GroupFilter) {
  groupCounts(project: "default", filter: $filter) { byStatus { status count } } }`;
const RELEASES = `{ releases(project: "default", first: 10) { nodes { name firstSeen
  newGroups(first: 5) { totalCount nodes { title } } regressedGroups(first: 5) { totalCount nodes { title } } } } }`;
const OF_GROUP = `query ($id: ID!, $filter: GroupFilter) { group(id: $id) {
  firstRelease { name } matches(filter: $filter) { count userCount } } }`;

const SEARCHES = {
  'an event id': (sample) => eventIdOf(sample * 991),
  'a trace id': (sample) => traceIdOf(sample * 991),
  'an e-mail': (sample) => `user-${(sample * sample) % 5000}@shop.example`,
  'a route': (sample) => `/${ROUTES[sample % ROUTES.length]}/:id`,
  'a word of one message': (sample) => String(100_000 + sample * 991),
  'a word of many titles': (sample) => ['savecart', 'priceorder', 'render'][sample % 3],
};

export async function questionsOf(sheaf, largestId) {
  const { releases } = await sheaf.graphql(
    '{ releases(project: "default", first: 100) { nodes { name lastSeen } } }',
  );
  const names = releases.nodes.map(({ name }) => name);
  const now = Date.parse(releases.nodes[0].lastSeen);
  const last = (days, sample) => ({
    since: new Date(now - days * DAY_MS + sample * 47_000).toISOString(),
  });
  const release = (sample) => ({ release: names[(sample * 7) % names.length] });
  const today = (sample) => ({ release: names[sample % 3], ...last(1, sample) });
  const ask = (query, filterOf, more) => (sample) =>
    sheaf.graphql(query, { project: 'default', filter: filterOf(sample), ...more });
  const worst = (filterOf, sort = 'MATCHES', query = GROUPS) =>
    ask(query, (sample) => ({ status: ['OPEN'], ...filterOf(sample) }), { sort });
  const tag = (name, value) => ({ tags: [{ name, value }] });

  return {
    'latest errors': ask(ERRORS, () => ({})),
    'latest errors of all projects': ask(ERRORS, () => ({}), { project: '*' }),
    'errors by environment and level': ask(ERRORS, () => ({
      environment: 'staging',
      level: ['FATAL'],
    })),
    'errors by release': ask(ERRORS, release),
    ...Object.fromEntries(
      Object.entries(SEARCHES).flatMap(([name, searchOf]) => {
        const filterOf = (sample) => ({ search: searchOf(sample) });
        return [
          [`errors by ${name}`, ask(ERRORS, filterOf)],
          [`groups by ${name}`, worst(filterOf, 'LAST_SEEN')],
        ];
      }),
    ),
    'worst of a release': worst(release),
    'worst of a day': worst((sample) => last(1, sample)),
    'worst of a day in a release': worst(today),
    'the same, with users': worst(today, 'MATCHES', WITH_USERS),
    'the same, by users': worst(today, 'USERS', WITH_USERS),
    'worst of a week in an environment': worst((sample) => ({
      environment: 'production',
      ...last(7, sample),
    })),
    'worst of 30 days': worst((sample) => last(30, sample)),
    'worst of a day by a tag of 500 values': worst((sample) => ({
      ...last(1, sample),
      ...tag('customer', `customer-${(sample * 37) % 500}`),
    })),
    'worst of a day in a release by a tag of 5 values': worst((sample) => ({
      ...today(sample),
      ...tag('browser', 'Chrome'),
    })),
    "the largest group's day in a release": ask(OF_GROUP, today, { id: largestId }),
    'counts by status of a day in a release': ask(STATUSES, (sample) => ({
      ...today(sample),
      together: true,
    })),
    'counts by status and release': ask(COUNTS, () => ({})),
    'new in a release': worst((sample) => ({ firstRelease: release(sample).release }), 'LAST_SEEN'),
    'ten releases with their groups': () => sheaf.graphql(RELEASES),
    // These were written after the code was tuned.
    'untuned, worst of a week on a route': worst((sample) => ({
      search: SEARCHES['a route'](sample),
      ...last(7, sample),
    })),
    'untuned, worst of an e-mail': worst((sample) => ({ search: SEARCHES['an e-mail'](sample) })),
    'untuned, worst of an hour': worst((sample) => last(1 / 24, -sample)),
    'untuned, worst of 3 days by users': worst((sample) => last(3, sample), 'USERS', WITH_USERS),
    'untuned, worst of a week by a tag of 8 values': worst((sample) => ({
      ...last(7, sample),
      ...tag('region', `region-${sample % 8}`),
    })),
    'untuned, worst of a release and environment by a tag of 8 values': worst((sample) => ({
      ...release(sample),
      environment: 'production',
      ...tag('region', `region-${sample % 8}`),
    })),
  };
}

/** How far the estimated users of the worst groups are from a count of every stored error. */
export async function errorsOfEstimates(sheaf, location) {
  const { releases } = await sheaf.graphql(
    '{ releases(project: "default", first: 5) { nodes { name } } }',
  );
  const errors = [];
  for (const { name } of releases.nodes) {
    const variables = { project: 'default', filter: { release: name }, sort: 'MATCHES' };
    const { groups } = await sheaf.graphql(
      groupsWith('matches { userCount isUserCountExact }'),
      variables,
    );
    const rows = await rowsOf(
      location,
      `SELECT k."groupId" AS id, count(DISTINCT o."userId") AS users
        FROM "Release" r CROSS JOIN "Occurrence" o CROSS JOIN "Key" k
        WHERE r.name = '${name}' AND o."projectId" = r."projectId" AND o.timestamp >= r."firstSeen"
          AND o.release = r.name AND k.id = o."keyId" GROUP BY 1`,
    );
    const exact = new Map(rows.map(({ id, users }) => [btoa(`Group:${id}`), Number(users)]));
    for (const { matches, node } of groups.edges)
      if (!matches.isUserCountExact)
        errors.push(100 * Math.abs(matches.userCount / exact.get(node.id) - 1));
  }
  return `${percentile(errors, 0.5)}% (median), ${percentile(errors, 1)}% (worst), of ${errors.length}`;
}

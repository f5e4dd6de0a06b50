import {
  FilterValuesDocument,
  GroupFrequencyDocument,
  GroupListDocument,
  GroupOverviewDocument,
  MissingSymbolsDocument,
  ShownOccurrenceDocument,
} from '../../client-examples/dashboard/src/generated/graphql.js';
import { millisecondsFor, percentile, withSheaf } from './harness.js';
import { reportDays } from './days-of-errors.js';

const FULL = { occurrences: 1_000_000, groups: 10_000 };
const TENTH = { occurrences: 100_000, groups: 1000 };
const SAMPLES = Number(process.env.SHEAF_BENCH_SAMPLES ?? 250);
/** A slow read gets fewer samples. */
const LONGEST_MS = 30_000;
const WARM_UP_SHARE = 0.2;
const project = 'default';

/** The ids of all groups, the largest first. */
export async function idsByCount(sheaf) {
  const query = `query ($after: String) {
    groups(project: "default", sort: COUNT, first: 1000, after: $after) {
      nodes { id }
      pageInfo { hasNextPage endCursor }
    }
  }`;
  const ids = [];
  let pageInfo;
  do {
    const { groups } = await sheaf.graphql(query, { after: pageInfo?.endCursor });
    ids.push(...groups.nodes.map(({ id }) => id));
    pageInfo = groups.pageInfo;
  } while (pageInfo.hasNextPage);
  return ids;
}

/** What the dashboard asks for, as it asks. Each takes the number of the sample. */
export async function pagesOf(sheaf) {
  const ids = await idsByCount(sheaf);
  const ask = (document, variables) => sheaf.graphql(document.toString(), variables);
  const list = (sort, filter = {}) =>
    ask(GroupListDocument, { project, sort, filter: { status: ['OPEN'], ...filter } });

  async function detail(id) {
    const { group } = await ask(GroupOverviewDocument, { project, id });
    await Promise.all([
      ask(GroupFrequencyDocument, { id, bucket: 'DAY' }),
      ask(ShownOccurrenceDocument, { id: group.latestOccurrence.id }),
      ask(MissingSymbolsDocument, { id }),
    ]);
  }

  return {
    list: () => list('LAST_SEEN'),
    'list by count': () => list('COUNT'),
    'detail of a typical group': (sample) => detail(ids[(sample * 7919) % ids.length]),
    'detail of the largest group': () => detail(ids[0]),
    'list of one release': () => list('LAST_SEEN', { release: '2.30.0' }),
    'list of a search': () => list('LAST_SEEN', { search: 'savecart order', together: true }),
    'list of one tag': () =>
      list('LAST_SEEN', { tags: [{ name: 'customer', value: 'customer-250' }] }),
    "values of the list's filters": () => ask(FilterValuesDocument, { project }),
  };
}

/** The two sizes take turns, so that whatever else the machine does slows both alike. */
export async function compare(tenth, full, share = 'a tenth') {
  const figures = {};
  for (const name of Object.keys(full)) {
    const times = [[], []];
    const deadline = Date.now() + LONGEST_MS;
    for (let sample = 0; sample < SAMPLES && Date.now() < deadline; sample += 1) {
      for (const [size, pages] of [tenth, full].entries())
        times[size].push(await millisecondsFor(() => pages[name](sample)));
    }
    const [small, large] = times.map((some) =>
      percentile(some.slice(some.length * WARM_UP_SHARE), 0.95),
    );
    figures[`${name}, p95`] =
      `${large} ms; ${small} ms at ${share} of the size; ratio ${(large / small).toFixed(2)}`;
  }
  return figures;
}

export const run = () =>
  withSheaf((tenth) =>
    withSheaf(async (full) => {
      await Promise.all([reportDays(tenth, TENTH), reportDays(full, FULL)]);
      return compare(await pagesOf(tenth), await pagesOf(full));
    }),
  );

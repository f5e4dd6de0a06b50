import { gzipSync } from 'node:zlib';
import {
  FILLERS,
  manyAliases,
  ROUTES,
  sendZipped,
  withLongCauses,
  wordsOf,
} from '../faults/costly-requests.js';
import { times } from '../support/errors.js';
import { peakMegabytes, REPORT, TOKEN, withServer } from './harness.js';
import { longestWaitDuring } from './heavy-reads.js';
import { errorOf } from './workload.js';

const SIZES = [120_000, 2_000_000, 20_000_000];
const SERVE = ['--max-old-space-size=512', 'dist/server/cli/main.js', 'serve'];

const asking = (query, variables) => ({
  path: '/graphql',
  body: JSON.stringify({ query, variables }),
  key: TOKEN,
});
const reporting = (count, errorAt) => asking(REPORT, { errors: times(count, errorAt) });

function* requestsFor(key) {
  for (const [route, requestOf] of Object.entries(ROUTES))
    for (const [filler, fill] of Object.entries(FILLERS))
      for (const bytes of SIZES)
        yield [route, `${filler}, ${bytes} bytes`, requestOf(fill(bytes), key)];
  const metadata = Object.fromEntries(times(2, (n) => [`k${n}`, wordsOf(n, 7500)]));
  const others = {
    'introspection with aliases': asking(manyAliases(100)),
    '1,000 new bugs': reporting(1000, (n) => errorOf(n, n)),
    '1,000 errors of 15 KB, of known bugs': reporting(1000, (n) => ({
      ...errorOf(n % 9, n),
      metadata,
    })),
    'an answer of 15 MB': asking(`{ groups(project: "default", first: 9, sort: COUNT) {
      nodes { occurrences(first: 1000) { nodes { metadata frames { file line } } } } } }`),
    '1,000 new bugs with long, similar messages': reporting(1000, (n) => ({
      type: 'Error',
      message: `${wordsOf(n, 60)} ${wordsOf('same', 2500)}`,
      metadata,
    })),
    '70 new bugs with 32 long causes': reporting(70, withLongCauses),
  };
  for (const [name, request] of Object.entries(others)) yield [name, '', request];
}

/** For each route, the longest that a report of another project waits beside one costly request. */
export const run = () =>
  withServer(SERVE, async (sheaf) => {
    const { ingestKey } = (await sheaf.graphql('{ project(slug: "default") { ingestKey } }'))
      .project;
    await sheaf.graphql('mutation { createProject(input: { slug: "other" }) { id } }');
    const wanted = new RegExp(process.env.SHEAF_BENCH_CASE ?? '');
    const worst = new Map();
    for (const [route, what, request] of requestsFor(ingestKey)) {
      if (!wanted.test(route)) continue;
      const zipped = { ...request, body: gzipSync(request.body, { level: 1 }) };
      const ms = await longestWaitDuring(sheaf, () => sendZipped(sheaf.url, ingestKey, zipped));
      if (ms > (worst.get(route)?.ms ?? 0)) worst.set(route, { ms, what });
    }
    const figures = [...worst].map(([route, { ms, what }]) => [route, `${ms} ms ${what}`]);
    return { ...Object.fromEntries(figures), 'peak memory': `${peakMegabytes(sheaf.pid)} MB` };
  });

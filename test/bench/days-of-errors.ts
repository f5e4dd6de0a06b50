import { hash } from 'node:crypto';
import { inParallel } from './harness.js';
import { errorOf } from './workload.js';

export const DAY_MS = 24 * 3_600_000;
const BATCH = 1000;
export const RELEASES_A_DAY = 2;
/** Errors also come from so many releases before the current one. */
export const OLDER_RELEASES = 2;
const OCCURRENCES_PER_USER = 20;
const BROWSERS = ['Chrome', 'Safari', 'Firefox', 'Edge', 'Opera'];
const LEVELS = ['error', 'error', 'error', 'warning', 'fatal'];

export const ROUTES = ['baskets', 'accounts', 'payments', 'products', 'returns', 'stores', 'gifts'];

export const eventIdOf = (serial) => hash('md5', String(serial));
export const traceIdOf = (serial) => hash('md5', `trace ${serial}`);

/** Numbers from 0 to 1, the same in every run. */
function seededRandom(seed = 1) {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/**
 * Reports some days of a busy site, oldest first. Bugs, users and customers follow Zipf's law, so of
 * 10,000 bugs the first has 7% of the errors and the first hundred have half.
 */
export async function reportDays(sheaf, { occurrences, groups, days = 30, daysAgo = days }) {
  const random = seededRandom();
  const ranked = (count) => Math.floor((count + 1) ** random()) - 1;
  const start = Date.now() - daysAgo * DAY_MS;
  const spacing = occurrences / groups;

  function errorAt(serial) {
    // Every bug gets one error, however rare it is.
    const bug = serial % spacing === 0 ? serial / spacing : ranked(groups);
    const progress = serial / occurrences;
    const userId = `user-${ranked(occurrences / OCCURRENCES_PER_USER)}`;
    return {
      ...errorOf(bug, serial),
      id: eventIdOf(serial),
      fingerprint: [`bug ${bug}`],
      timestamp: new Date(start + progress * days * DAY_MS).toISOString(),
      level: LEVELS[bug % LEVELS.length],
      app: ['web', 'api', 'worker'][bug % 3],
      // Each environment has groups of its own.
      environment: bug % 10 === 9 ? 'staging' : 'production',
      release: `2.${Math.floor(progress * days * RELEASES_A_DAY) + OLDER_RELEASES - ranked(OLDER_RELEASES + 1)}.0`,
      userId,
      transaction: `GET /${ROUTES[bug % ROUTES.length]}/:id`,
      url: `https://shop.example/${ROUTES[bug % ROUTES.length]}/${serial % 5000}`,
      tags: {
        browser: BROWSERS[ranked(BROWSERS.length)],
        region: `region-${ranked(8)}`,
        customer: `customer-${ranked(500)}`,
        request: `request-${serial}`,
      },
      metadata: {
        cart: { items: ranked(30) },
        trace: { trace_id: traceIdOf(serial) },
        user: { email: `${userId}@shop.example` },
      },
    };
  }

  await inParallel(2, occurrences / BATCH, (batch) =>
    sheaf.report(Array.from({ length: BATCH }, (_, index) => errorAt(batch * BATCH + index))),
  );
  const { totalCount } = (await sheaf.graphql('{ groups(project: "default") { totalCount } }'))
    .groups;
  if (totalCount !== groups) throw new Error(`${groups} bugs made ${totalCount} groups.`);
}

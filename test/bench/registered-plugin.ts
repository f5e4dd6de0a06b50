import { inParallel, millisecondsFor, percentile, REPORT, withSheaf } from './harness.js';
import { errorOf } from './workload.js';

const BATCH = 500;
const BATCHES = 12;
const ROUNDS = 5;

/** The ones that pass or refine are the worst case: the built-in plugins do all their work as well. */
const KEYS = {
  'no plugin': undefined,
  'keys by a tag': `(e) => ({ parts: ['tenant', e.tags.tenant] })`,
  'passes on every error': `(e) => (e.tags.absent ? { parts: [e.tags.absent] } : null)`,
  'refines by a frame': `(e) => ({ parts: [e.frames[0].function], refinesDefault: true })`,
};

function bodiesFor(project, round) {
  return Array.from({ length: BATCHES }, (_, batch) => {
    const errors = Array.from({ length: BATCH }, (_unused, index) => {
      const serial = (round * BATCHES + batch) * BATCH + index;
      const error = errorOf(serial % 200, serial);
      return { ...error, tags: { ...error.tags, tenant: `t${serial % 200}` } };
    });
    return JSON.stringify({
      query: REPORT.replace('"default"', `"${project}"`),
      variables: { errors },
    });
  });
}

export const run = () =>
  withSheaf(async (sheaf) => {
    const cases = Object.entries(KEYS).map(([name, key], index) => ({
      name,
      key,
      slug: `p${index}`,
      rates: [],
    }));
    for (const { key, slug } of cases) {
      await sheaf.graphql(`mutation { createProject(input: { slug: "${slug}" }) { id } }`);
      if (!key) continue;
      await sheaf.graphql(
        `mutation ($source: String!) { registerPlugin(project: "${slug}", source: $source) { name } }`,
        {
          source: `export default { name: 'bench', version: 1, key: ${key} };`,
        },
      );
    }
    // The cases take turns, so that a busy machine slows them alike. Round 0 warms up.
    for (let round = 0; round <= ROUNDS; round += 1) {
      for (const { slug, rates } of cases) {
        const bodies = bodiesFor(slug, round);
        const ms = await millisecondsFor(() =>
          inParallel(4, BATCHES, (batch) => sheaf.post('/graphql', bodies[batch])),
        );
        if (round > 0) rates.push((1000 * BATCH * BATCHES) / ms);
      }
    }
    const figures = {};
    for (const { name, key, slug, rates } of cases) {
      const { project } = await sheaf.graphql(
        `{ project(slug: "${slug}") { plugins { name usage { calls failures } } } }`,
      );
      const usage = project.plugins.find((plugin) => plugin.name === 'bench')?.usage;
      if (key && (usage.failures > 0 || usage.calls !== (ROUNDS + 1) * BATCHES * BATCH))
        throw new Error(`The plugin that ${name} did not answer for every error.`);
      const share = percentile(
        rates.map((rate, round) => (100 * rate) / cases[0].rates[round]),
        0.5,
      );
      figures[`${name}, errors a second`] =
        `${Math.round(percentile(rates, 0.5))} (${Math.round(share)}%)`;
    }
    return figures;
  });

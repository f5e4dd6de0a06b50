const Counter = require('./lib/counter');
const Gauge = require('./lib/gauge');
const Histogram = require('./lib/histogram');
const Summary = require('./lib/summary');
const Registry = require('./lib/registry');
const { linearBuckets, exponentialBuckets } = require('./lib/bucketGenerators');
const { aggregators } = require('./lib/metricAggregators');

function serve(random, prefix, registry = new Registry()) {
  const shared = { help: 'By route.', labelNames: ['route', 'status'], registers: [registry] };
  const buckets = random.pick([linearBuckets(50, 100, 5), exponentialBuckets(10, 2, 6)]);
  const requests = new Counter({ ...shared, name: `${prefix}_requests_total` });
  const open = new Gauge({ ...shared, name: `${prefix}_open` });
  const times = new Histogram({ ...shared, name: `${prefix}_ms`, buckets });
  const sizes = new Summary({ ...shared, name: `${prefix}_bytes`, percentiles: [0.5, 0.9] });
  for (let left = random.int(3, 9); left > 0; left--) {
    const labels = { route: random.pick(['/', '/cart', '/"q"']), status: random.pick([200, 404]) };
    requests.inc(labels);
    open.set(labels, random.int(1, 20));
    open.labels(labels.route, labels.status).dec();
    times.labels(labels).observe(random.int(1, 700));
    sizes.observe(labels, random.int(100, 9000));
  }
  registry.setDefaultLabels({ zone: `eu-${random.int(1, 3)}` });
  return registry;
}

async function total(random) {
  const reports = await Promise.all([1, 2].map(() => serve(random, 'job').getMetricsAsJSON()));
  const combine = random.pick([aggregators.sum, aggregators.average, aggregators.max]);
  return reports[0].map((metric, index) => combine([metric, reports[1][index]]).values.length);
}

function retire(random) {
  const registry = serve(random, 'old');
  registry.getSingleMetric(random.pick(['old_open', 'old_ms', 'old_bytes'])).remove('/cart', 404);
  registry.resetMetrics();
  return registry.getSingleMetricAsString('old_requests_total');
}

module.exports = [
  (random) => serve(random, 'web').metrics(),
  (random) => serve(random, 'api', new Registry(Registry.OPENMETRICS_CONTENT_TYPE)).metrics(),
  (random) => Registry.merge([serve(random, 'web'), serve(random, 'api')]).getMetricsAsJSON(),
  total,
  retire,
];

/** Where a project takes errors, for each protocol. */
export interface Addresses {
  slug: string;
  ingestKey: string;
  dsn: string;
  faroUrl: string;
  backtraceUrl: string;
  otlpUrl: string;
  minidumpUrl: string;
}

interface Sdk {
  name: string;
  install?: string;
  /** A whole program that sends one error. */
  code: (project: Addresses) => string;
}

const CURL: Sdk = {
  name: 'curl',
  code({ slug, ingestKey, dsn }) {
    const query = `mutation { reportErrors(project: "${slug}", errors: [{ type: "TypeError", message: "cart is empty" }]) { groupId } }`;
    // The DSN has the server's public address, which may not be the one that this page came from.
    const server = dsn.replace(`${ingestKey}@`, '').replace(/\/\d+$/, '');
    return `curl ${server}/graphql \\
  -H 'Authorization: Bearer ${ingestKey}' \\
  -H 'Content-Type: application/json' \\
  -d '${JSON.stringify({ query })}'`;
  },
};

export const SDKS: readonly [Sdk, ...Sdk[]] = [
  CURL,
  {
    name: 'Node',
    install: 'npm install @sentry/node',
    code: ({ dsn }) => `import * as Sentry from '@sentry/node';

Sentry.init({ dsn: '${dsn}', release: '2.4.0' });
Sentry.captureException(new TypeError('cart is empty'));
await Sentry.flush();`,
  },
  {
    name: 'Browser',
    install: 'npm install @sentry/browser',
    code: ({ dsn }) => `import * as Sentry from '@sentry/browser';

Sentry.init({ dsn: '${dsn}', release: '2.4.0' });
Sentry.captureException(new TypeError('cart is empty'));`,
  },
  {
    name: 'Python',
    install: 'pip install sentry-sdk',
    code: ({ dsn }) => `import sentry_sdk

sentry_sdk.init(dsn="${dsn}", release="2.4.0")
sentry_sdk.capture_exception(TypeError("cart is empty"))
sentry_sdk.flush()`,
  },
  {
    name: 'Faro',
    install: 'npm install @grafana/faro-web-sdk',
    code: ({ faroUrl }) => `import { initializeFaro } from '@grafana/faro-web-sdk';

const faro = initializeFaro({
  url: '${faroUrl}',
  app: { name: 'shop', version: '2.4.0' },
});
faro.api.pushError(new TypeError('cart is empty'));`,
  },
  {
    name: 'Backtrace',
    install: 'npm install @backtrace/node',
    code: ({ backtraceUrl }) => `import { BacktraceClient } from '@backtrace/node';

const client = BacktraceClient.initialize({
  url: '${backtraceUrl}',
  userAttributes: { application: 'shop', 'application.version': '2.4.0' },
  metrics: { enable: false },
});
await client.send(new TypeError('cart is empty'));`,
  },
  {
    name: 'OpenTelemetry',
    install:
      'npm install @opentelemetry/exporter-trace-otlp-proto @opentelemetry/resources @opentelemetry/sdk-trace-base',
    code: ({
      otlpUrl,
    }) => `import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';

const exporter = new OTLPTraceExporter({ url: '${otlpUrl}/v1/traces' });
const provider = new BasicTracerProvider({
  resource: resourceFromAttributes({ 'service.name': 'shop', 'service.version': '2.4.0' }),
  spanProcessors: [new BatchSpanProcessor(exporter)],
});
const span = provider.getTracer('shop').startSpan('checkout');
span.recordException(new TypeError('cart is empty'));
span.end();
await provider.forceFlush();`,
  },
  {
    name: 'Minidump',
    code: ({ minidumpUrl }) => `curl ${minidumpUrl} \\
  -F upload_file_minidump=@crash.dmp -F prod=shop -F ver=2.4.0`,
  },
];

import type { Services } from '../../graphql/context.js';
import type { Route } from '../route.js';
import type { SdkGate } from '../sdk-gate.js';
import { backtraceRoute } from './backtrace.js';
import { faroRoute } from './faro.js';
import { otlpRoute } from './otlp.js';
import { sentryRoute } from './sentry.js';

export function sdkRoutes(gate: SdkGate, services: Services): Route[] {
  return [
    sentryRoute(gate, services),
    faroRoute(gate),
    backtraceRoute(gate, services),
    otlpRoute(gate),
  ];
}

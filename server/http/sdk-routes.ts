import { backtraceRoute } from './backtrace-route.js';
import { faroRoute } from './faro-route.js';
import { otlpRoute } from './otlp-route.js';
import type { Route } from './route.js';
import { SdkGate } from './sdk-gate.js';
import { sentryRoute } from './sentry-route.js';

export function sdkRoutes(...parts: ConstructorParameters<typeof SdkGate>): Route[] {
  const gate = new SdkGate(...parts);
  return [sentryRoute(gate), faroRoute(gate), backtraceRoute(gate), otlpRoute(gate)];
}

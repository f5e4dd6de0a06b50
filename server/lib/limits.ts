import { Refusal } from './refusal.js';

/** Past these a request is refused. docs/reference/limits.md lists them. */
export const LIMITS = {
  batchSize: 1000,
  batchOperations: 50,
  bulkSize: 1000,
  otlpErrors: 10_000,
  envelopeItems: 2000,
  envelopeBytes: 200 * 2 ** 20,
  formParts: 1000,
  bundleFiles: 20_000,
  bundleBytes: 2 ** 32,
  manifestBytes: 8 * 2 ** 20,
  protobufMessages: 1_000_000,
  jsonValues: 2_000_000,
  messageValues: 500_000,
  variableValues: 100_000,
  variableRepeats: 2_000_000,
  anonymousBytes: 65_536,
  nesting: 64,
  queryDepth: 15,
  queryFields: 1000,
  queryRepeats: 1_000_000,
  queryTokens: 200_000,
  queryCost: 50_000,
  pageSize: 1000,
  listedProjects: 500,
  people: 2000,
  rules: 2000,
  webhooks: 20,
  alertRecipients: 20,
  alertFilterValues: 20,
  subscriptionsPerConnection: 100,
} as const;

export function limitExceeded(limit: string, maximum: number, problem: string): Refusal {
  return new Refusal('LIMIT_EXCEEDED', `${problem}; the ${limit} limit is ${maximum}.`, {
    limit,
    maximum,
  });
}

export function enforceLimit(limit: keyof typeof LIMITS, actual: number, problem: string): void {
  if (actual > LIMITS[limit]) throw limitExceeded(limit, LIMITS[limit], problem);
}

/** Run this before anything that recurses into a user's value. */
export function enforceNesting(value: unknown, subject: string): void {
  if (nestsDeeperThan(value, LIMITS.nesting)) {
    throw limitExceeded('nesting', LIMITS.nesting, `${subject} is nested too deeply`);
  }
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((child) => nestsDeeperThan(child, depth - 1));
}

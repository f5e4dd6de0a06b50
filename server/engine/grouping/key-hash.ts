import { hash } from 'node:crypto';
import type { Exception } from '../event/error-event.js';
import { Derivation } from '../interning/derivation.js';
import { interner } from '../interning/trace-interner.js';
import { comparedEnvironment } from './environment.js';
import type { Decision } from './key-draft.js';

const HASH_LENGTH = 32;

const hashes = new Derivation<string>();

/** A key's identity. The errors of one trace mostly have the same parts, so it is kept there. */
export function hashOf(
  keying: Decision[],
  environment: string | undefined,
  { frames }: Exception,
): string {
  const compared = comparedEnvironment(environment);
  const inputs: unknown[] = [compared];
  for (const decision of keying) {
    const { parts } = decision.verdict;
    inputs.push(namespaceOf(decision), parts.length);
    for (const part of parts) inputs.push(part);
  }
  return hashes.of(interner.traceOf(frames), inputs, () => {
    const identity = keying.map((decision) => [namespaceOf(decision), decision.verdict.parts]);
    return hash('sha256', JSON.stringify([compared, identity])).slice(0, HASH_LENGTH);
  });
}

function namespaceOf({ plugin, verdict }: Decision): string {
  return verdict.namespace ?? plugin.name;
}

import { randomInt } from 'node:crypto';
import type { ErrorInput } from '../event/error-input.js';
import { FAULTS, type Fault } from './faulty-shop.js';

const DAY_MS = 86_400_000;
const RELEASES = ['2.4.0', '2.4.1', '2.5.0'];
const BY_WEIGHT = FAULTS.flatMap((fault) => Array.from({ length: fault.weight }, () => fault));

type Thrown = Pick<ErrorInput, 'type' | 'message' | 'stack'> & { causes?: Thrown[] };

function pick(choices: string[]): string | undefined {
  return choices[randomInt(choices.length)];
}

function describe(thrown: unknown): Thrown {
  if (!(thrown instanceof Error)) return { message: String(thrown) };
  const members: unknown[] = thrown instanceof AggregateError ? thrown.errors : [];
  return {
    type: thrown.name,
    message: thrown.message,
    // Installed, the shop lies under node_modules, where it would count as a library.
    stack: thrown.stack?.replaceAll(new URL('.', import.meta.url).href, 'file:///srv/shop/'),
    causes: [
      ...(thrown.cause ? [describe(thrown.cause)] : []),
      ...members.map((member) => ({ ...describe(member), relation: 'MEMBER' })),
    ],
  };
}

async function handleRequest(fault: Fault): Promise<Thrown> {
  // Starts a fresh stack, as a real request would.
  await new Promise(setImmediate);
  try {
    await fault.run(randomInt(1_000_000));
  } catch (thrown) {
    return describe(thrown);
  }
  throw new Error(`The demo fault in ${fault.transaction} did not throw.`);
}

/** Runs the faulty shop, and gives its errors as GraphQL input, spread over the last day. */
export function provokeErrors(count: number): Promise<object[]> {
  // Taking every 37th visits each weight in turn, so that a small demo is mixed too.
  const faults = Array.from(
    { length: count },
    (_, index) => BY_WEIGHT[(index * 37) % BY_WEIGHT.length] ?? [],
  );
  return Promise.all(faults.flat().map(provoke));
}

function provoke(fault: Fault): Promise<object> {
  const age = Math.random() ** 1.5;
  return handleRequest(fault).then((thrown) => ({
    ...thrown,
    timestamp: new Date(Date.now() - age * DAY_MS),
    level: fault.level,
    app: fault.app,
    transaction: fault.transaction,
    release: RELEASES[Math.floor((1 - age) * RELEASES.length)],
    environment: 'production',
    userId: `customer-${randomInt(fault.weight * 8)}`,
    tags: {
      region: pick(['eu-west', 'eu-west', 'eu-west', 'us-east']),
      plan: pick(['free', 'free', 'plus', 'business']),
    },
    metadata: { feature: fault.transaction.split(/[/-]/)[1], basket: { items: randomInt(1, 6) } },
  }));
}

import { performance } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/**
 * By default, starting up is enough to have Prisma's WebAssembly optimized, and malloc keeps the
 * 40 MB that this takes. A sandbox that is in use soon spends this larger budget.
 */
const WASM_TIERING_BUDGET = 500_000_000;
/** Garbage may grow to this share of the live heap between collections. V8 would allow 300%. */
const GARBAGE_PERCENT = { roomy: 50, tight: 25 };
/** Collecting more often costs time, so it is only done above this resident size. */
const TIGHT_FROM_BYTES = 400e6;
/** A burst can add 50 MB within a second. */
const WEIGH_EVERY_MS = 500;
const CHECK_EVERY_MS = 2000;
/** The share of its time that the event loop works when only timers and a stray request wake it. */
const QUIET = 0.1;
/** A collection also discards optimized code, so the next burst would cost twice the work. */
const LEAST_QUIET_MS = 30_000;
/** Less is not worth a pause. */
const LEAST_GROWTH_BYTES = 12e6;
/** What a cache drops for its age is garbage too, although the heap did not grow. */
const LONGEST_GAP_MS = 600_000;

/**
 * Sets V8 up for a process that runs for months. It acts on the whole process, so it is for the
 * command to call, and not for a server that someone embeds.
 */
export function spareMemory(): void {
  setFlagsFromString(`--wasm-tiering-budget=${WASM_TIERING_BUDGET}`);
  // V8 would take what a burst keeps waiting to be long-lived, and put its like among the old objects
  // from then on. Dead there, they keep each request's young objects alive until a full collection.
  setFlagsFromString('--no-allocation-site-pretenuring');
  limitGarbage();
  if (process.features.inspector) shrinkWhenQuiet();
}

function limitGarbage(): void {
  let inForce: number | undefined;
  function adjust(): void {
    const { roomy, tight } = GARBAGE_PERCENT;
    const percent = process.memoryUsage.rss() > TIGHT_FROM_BYTES ? tight : roomy;
    if (percent !== inForce) setFlagsFromString(`--heap-growing-percent=${(inForce = percent)}`);
  }
  adjust();
  setInterval(adjust, WEIGH_EVERY_MS).unref();
}

/** Left alone, V8 keeps the heap of its busiest moment for minutes, or until it is busy again. */
function shrinkWhenQuiet(): void {
  let last = { bytes: 0, at: 0 };
  /** What starting up has left can go at once. */
  let notBefore = 0;
  let since = performance.eventLoopUtilization();
  const timer = setTimeout(() => void check(), CHECK_EVERY_MS).unref();

  async function check(): Promise<void> {
    const now = performance.now();
    const isQuiet = performance.eventLoopUtilization(since).utilization < QUIET;
    const isDue = heapBytes() > last.bytes + LEAST_GROWTH_BYTES || now > last.at + LONGEST_GAP_MS;
    if (!isQuiet && notBefore > 0) notBefore = now + LEAST_QUIET_MS;
    if (isQuiet && isDue && now >= notBefore) {
      await collectAllGarbage();
      last = { bytes: heapBytes(), at: now };
      notBefore = now + LEAST_QUIET_MS;
    }
    since = performance.eventLoopUtilization();
    timer.refresh();
  }
}

function heapBytes(): number {
  const heap = getHeapStatistics();
  return heap.total_physical_size + heap.external_memory;
}

/** Unlike `gc()`, this also compacts the heap and returns its pages. The session opens no port. */
async function collectAllGarbage(): Promise<void> {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  session.disconnect();
}

import { setImmediate } from 'node:timers/promises';

/** A report takes about ten turns of the event loop, and may wait for a slice in each. */
const SLICE_MS = 3;

let sliceStart = -Infinity;
let lastInLine = Promise.resolve();

/**
 * Long work awaits this between its small pieces, so that requests get their turns. All such work
 * together has one slice of time in a turn of the event loop, however much of it there is.
 */
export function pace(): Promise<void> | undefined {
  if (performance.now() - sliceStart < SLICE_MS) return undefined;
  return (lastInLine = lastInLine.then(async () => {
    await setImmediate();
    sliceStart = performance.now();
  }));
}

export async function mapPaced<From, To>(
  all: From[],
  map: (one: From, at: number) => To,
): Promise<To[]> {
  const mapped: To[] = [];
  for (const one of all) {
    const turn = pace();
    if (turn) await turn;
    mapped.push(map(one, mapped.length));
  }
  return mapped;
}

/** Work that is usually short goes at once, and is paced only after it has taken a slice by itself. */
export function mapLong<From, To>(
  all: From[],
  map: (one: From, at: number) => To,
): To[] | Promise<To[]> {
  const mapped: To[] = [];
  const deadline = all.length > 1 ? performance.now() + SLICE_MS : Infinity;
  for (const one of all) {
    const done = mapped.length;
    if (done > 0 && performance.now() > deadline) {
      const rest = mapPaced(all.slice(done), (other, at) => map(other, done + at));
      return rest.then((others) => [...mapped, ...others]);
    }
    mapped.push(map(one, done));
  }
  return mapped;
}

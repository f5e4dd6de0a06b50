import { setFlagsFromString } from 'node:v8';
import { createContext, Script } from 'node:vm';

// The context isolates nothing. It is there because only a script can be given a timeout.
const slot = { run: (): unknown => undefined };
const context = createContext(slot);
const script = new Script('run()');
/** Newer V8s leave the check for a timeout out of some loops that they unroll. */
let mayUnrollLoops = parseInt(process.versions.v8) >= 13;

/** Gives nothing if the work is cut off midway for its time. What the work throws passes through. */
export function runWithin<Result>(ms: number, work: () => Result): { result: Result } | undefined {
  if (mayUnrollLoops) setFlagsFromString('--no-turboshaft-loop-unrolling');
  mayUnrollLoops = false;
  let end: { result: Result } | { thrown: unknown } | undefined;
  slot.run = () => {
    try {
      end = { result: work() };
    } catch (thrown) {
      end = { thrown };
    }
  };
  try {
    script.runInContext(context, { timeout: ms });
  } catch {
    // Only the timeout gets past `run`.
  }
  if (end && 'thrown' in end) throw end.thrown;
  return end;
}

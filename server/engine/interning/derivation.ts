import type { Frame } from '../event/error-event.js';
import type { Inputs, InternedTrace } from './interned-trace.js';
import { interner } from './trace-interner.js';

interface Traits<Result> {
  /** In characters. By default a result that is no text is taken to be as large as its trace. */
  sizeOf?: (result: Result) => number;
  /** New frames in the result, which are to be shared as a trace in their turn. */
  framesOf?: (result: Result) => Inputs | undefined;
}

/** One kind of result that is kept on an interned trace, such as its stored encoding. */
export class Derivation<Result> {
  readonly #traits: Traits<Result>;

  constructor(traits: Traits<Result> = {}) {
    this.#traits = traits;
  }

  /** What `compute` gives. It may depend only on the trace and on `inputs`, and nobody may change it. */
  of(trace: InternedTrace | undefined, inputs: Inputs, compute: () => Result): Result {
    if (!trace) return compute();
    const known = trace.recall(this, inputs);
    // Nothing else keeps a result under this kind.
    if (known) return known.result as Result;
    const result = compute();
    const frames = this.#traits.framesOf?.(result);
    if (frames) interner.share(frames, trace);
    const size = typeof result === 'string' ? result.length : trace.size;
    trace.keep(this, inputs, result, this.#traits.sizeOf?.(result) ?? size);
    return result;
  }
}

/**
 * Wraps a pure function of an exception's frames, so that it need not run again for each error of a
 * stack that recurs. Its other arguments are compared with `===`. Errors share the result, so nothing
 * may change it. Call this once, and not in a hook.
 */
export function perTrace<Rest extends unknown[], Result>(
  derive: (frames: Frame[], ...rest: Rest) => Result,
): (frames: Frame[], ...rest: Rest) => Result {
  const derivation = new Derivation<Result>();
  // The copy keeps one error's own list out of a result that others share.
  return (frames, ...rest) =>
    derivation.of(interner.traceOf(frames), rest, () => derive([...frames], ...rest));
}

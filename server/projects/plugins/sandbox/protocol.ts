export const SANDBOX_LIMITS = {
  sourceLength: 256 * 1024,
  /** For one error, and for the module's top level. Times are as `Stopwatch` counts them. */
  errorMs: 250,
  batchSize: 250,
  batchMs: 2000,
  memoryBytes: 32 * 2 ** 20,
  stackBytes: 256 * 1024,
  /** Of a verdict, and of what a plugin says of itself, as JSON. */
  outputLength: 16 * 1024,
  /** Of the fields that `shape` changed, as JSON. */
  shapingLength: 256 * 1024,
};

/** Of the JSON of the frames that a sandbox keeps. Compiled, they take a few of its megabytes at most. */
export const KEPT_FRAMES_LENGTH = 500_000;
/** What one list of them costs besides, in characters. */
export const FRAMES_OVERHEAD = 500;

/** A module, and the name under which a worker keeps it loaded. */
export interface Program {
  id: string;
  source: string;
}

/** One error, as JSON. Parsing is slow in QuickJS, so all but the summary cross only when read. */
export type PackedError = [summary: string, frames: string, rest: string];

export interface Failure {
  failure: string;
  /** It ran out of time or memory. */
  overran?: boolean;
  line?: number;
  column?: number;
}

/** The JSON that the plugin gave, or why it gave none. */
export type Output = { json: string } | Failure;
/** `ms` is unset where the plugin was cut off before it answered. */
export type TimedOutput = Output & { ms?: number };

export type Hook = 'shape' | 'key';

export type Task =
  | { kind: 'describe'; source: string }
  | { kind: 'options'; schema: string; options: unknown }
  | { kind: Hook; program: Program; options: string; errors: PackedError[] };

/** The reply to `start` is empty, and says that the worker is ready. `unload` gets none. */
export type Request = Task | { kind: 'start' } | { kind: 'unload'; id: string };

// What SQLite's threads, the writer and the readers, have in common.

export interface Setup {
  file: string;
}

/** An error's own fields, which would be lost between threads. */
interface Failure {
  name: string;
  message: string;
  code?: unknown;
  cause?: unknown;
}

export type Failed = { failure: Failure };
export type Reply = { result: unknown } | Failed;

export const READ_ONLY = ['query_only = ON', 'cache_size = -8000'];

export function failedWith(thrown: unknown): Failed {
  const { name, message, code, cause } = thrown as Failure;
  return { failure: { name, message, code, cause } };
}

/** For a thread that ended. Most often it could not open the file. */
export function unopened(thrown: unknown): Failed {
  return { failure: { ...failedWith(thrown).failure, code: 'SQLITE_CANTOPEN' } };
}

export function resultOf(reply: Reply): unknown {
  if ('failure' in reply) throw Object.assign(new Error(reply.failure.message), reply.failure);
  return reply.result;
}

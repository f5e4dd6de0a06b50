import type { FormattedExecutionResult } from 'graphql';
import type { TypedDocumentString } from '../generated/graphql';
import { authorizationOf, signOut, token } from '../session/token';
import { plainMessage } from './plain-message';
import { GRAPHQL_URL } from './server-url';

export type Operation<Data, Variables> = TypedDocumentString<Data, Variables>;

export const UNKNOWN_TOKEN = 'That token is unknown, has expired or has been revoked.';

export class ApiError extends Error {
  /** Such as `code`, and `line` and `column` for a syntax error. */
  readonly extensions: Record<string, unknown>;

  constructor(message: string, extensions: Record<string, unknown> = {}) {
    super(message);
    this.extensions = extensions;
  }

  get code(): unknown {
    return this.extensions['code'];
  }

  /** Whether the server objects to what was asked. */
  get isRefusal(): boolean {
    return this.code === 'BAD_INPUT' || this.code === 'LIMIT_EXCEEDED';
  }

  /** Whether the same request may well work later. */
  get isPassing(): boolean {
    return this.code === 'UNAVAILABLE' || this.code === 'INTERNAL';
  }
}

export async function request<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  { signal, secret = token.get() }: { signal?: AbortSignal; secret?: string | null } = {},
): Promise<Data> {
  let result: FormattedExecutionResult<Data>;
  try {
    const response = await fetch(GRAPHQL_URL, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...authorizationOf(secret) },
      body: JSON.stringify({ query: operation.toString(), variables }),
      signal,
    });
    result = (await response.json()) as FormattedExecutionResult<Data>;
  } catch {
    throw unreachable();
  }
  const { data, errors: [problem] = [] } = result;
  if (data && !problem) return data;
  // A proxy may answer in JSON of its own.
  if (!problem) throw unreachable();
  const error = new ApiError(plainMessage(problem.message), problem.extensions);
  if (error.code === 'UNAUTHENTICATED' && secret === token.get())
    signOut(secret ? UNKNOWN_TOKEN : 'Your session has ended.');
  throw error;
}

function unreachable(): ApiError {
  return new ApiError('The server cannot be reached.', { code: 'UNAVAILABLE' });
}

import type { FormattedExecutionResult } from 'graphql';
import type { TypedDocumentString } from '../generated/graphql';
import { signOut, token } from '../session/token';
import { GRAPHQL_URL } from './server-url';

export type Operation<Data, Variables> = TypedDocumentString<Data, Variables>;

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
      headers: { 'content-type': 'application/json', authorization: `Bearer ${secret}` },
      body: JSON.stringify({ query: operation.toString(), variables }),
      signal,
    });
    result = (await response.json()) as FormattedExecutionResult<Data>;
  } catch {
    throw new ApiError('The server cannot be reached.', { code: 'UNAVAILABLE' });
  }
  const { data, errors: [problem] = [] } = result;
  if (data && !problem) return data;
  const error = new ApiError(problem?.message ?? 'The server sent no data.', problem?.extensions);
  if (error.code === 'UNAUTHENTICATED' && secret === token.get()) {
    signOut('That token is unknown or has been revoked.');
  }
  throw error;
}

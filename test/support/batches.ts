import { hash } from 'node:crypto';

/** Posts one operation or a list of them, and gives the parsed answer. */
export const postJson = async (sheaf, body) => (await sheaf.post(JSON.stringify(body))).json();

/** An operation that names its query only by the hash. */
export const byHash = (query) => ({
  extensions: { persistedQuery: { version: 1, sha256Hash: hash('sha256', query) } },
});

export const withHash = (query) => ({ ...byHash(query), query });

/** The limit that an answer was refused for, or else its error's code, or else `ok`. */
export const outcomeOf = ({ errors }) =>
  errors?.[0].extensions.limit ?? errors?.[0].extensions.code ?? 'ok';

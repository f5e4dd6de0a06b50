const script = import.meta.url;

/** The built scripts lie in assets/, below whatever path a proxy serves Sheaf at. */
export const SERVER_URL = import.meta.env.DEV ? new URL('/', script) : new URL('..', script);

export const GRAPHQL_URL = new URL('graphql', SERVER_URL);

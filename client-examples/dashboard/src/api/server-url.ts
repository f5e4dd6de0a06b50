const script = import.meta.url;

/** The built scripts lie in assets/, below whatever path a proxy serves Sheaf at. */
export const SERVER_URL = import.meta.env.DEV ? new URL('/', script) : new URL('..', script);

/** As the command line's `--url` takes it. */
export const SERVER_ADDRESS = SERVER_URL.href.slice(0, -1);

export const GRAPHQL_URL = new URL('graphql', SERVER_URL);

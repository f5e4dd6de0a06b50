import type { Route } from './route.js';

export function homeRoute(): Route {
  return {
    path: /^\/$/,
    async handle({ response }) {
      // Relative, so that it holds behind a proxy that adds a path.
      response.writeHead(302, { location: 'graphql' }).end();
    },
  };
}

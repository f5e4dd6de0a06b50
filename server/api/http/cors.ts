import type { IncomingMessage } from 'node:http';
import type { Exchange } from './route.js';

/** Another origin can use only the token that it sends, never a person's session. So `*` gives it nothing that it lacks. */
export function isAllowedOrigin({ headers }: IncomingMessage, origins: string[]): boolean {
  const { origin, host } = headers;
  if (origin === undefined || origins.includes('*') || origins.includes(origin)) return true;
  return URL.parse(origin)?.host === host;
}

/** Sets the CORS headers, and gives true if the request was a preflight and is now answered. */
export function handleCors({ request, response }: Exchange, origins: string[]): boolean {
  const { origin } = request.headers;
  const isOpen = origins.includes('*');
  if (!isOpen) response.setHeader('vary', 'origin');
  if (origin !== undefined && isAllowedOrigin(request, origins)) {
    response.setHeader('access-control-allow-origin', isOpen ? '*' : origin);
    response.setHeader('access-control-expose-headers', 'retry-after, x-sentry-rate-limits');
  }
  if (request.method !== 'OPTIONS') return false;
  response.writeHead(204, {
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': request.headers['access-control-request-headers'] ?? '',
    'access-control-max-age': '7200',
  });
  response.end();
  return true;
}

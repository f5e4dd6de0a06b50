// Takes a browser to the provider and back. Both routes only redirect: the dashboard words what went wrong.
import type { Logger } from 'pino';
import { z } from 'zod';
import type { Config } from '../../../config.js';
import { storableText, truncate } from '../../../engine/event/text.js';
import { admit } from '../../../features/people/admit.js';
import { checksSchema, Provider } from '../../../features/people/provider.js';
import { messageOf } from '../../../lib/refusal.js';
import type { Database } from '../../../store/db/database.js';
import { startSignIn } from '../../../store/people/sign-ins.js';
import { Cookies } from '../../access/cookies.js';
import type { Exchange, Route } from '../route.js';

const ATTEMPT_SECONDS = 600;
/** Of one browser at once. Each is a cookie, and a request's headers have a limit. */
const MOST_ATTEMPTS = 4;
const LONGEST_BROWSER = 200;

type Problem = 'stale' | 'refused' | 'unreachable' | 'no-role' | 'taken';

/** A page of the dashboard, as a browser writes its path and query. */
const page = z
  .string()
  .max(2000)
  .regex(/^\/projects\/(?!.*(?:\/|^)(?:\.|%2e){2}(?:[/?]|$))[!$-[\]-~]*$/i)
  .catch('/');

const attemptSchema = z.object({ checks: checksSchema, to: page, until: z.number() });

export function signInRoutes(database: Database, config: Config, log: Logger): Route[] {
  const { oidcIssuer, publicUrl, groupRoles, sessionHours } = config;
  if (!oidcIssuer || !publicUrl) return [];
  const provider = new Provider(config, oidcIssuer, `${publicUrl}/auth/callback`);
  const cookies = new Cookies(publicUrl);

  function back(exchange: Exchange, to: string, problem?: Problem): void {
    redirect(exchange, `${publicUrl}${to}${problem ? `#problem=${problem}` : ''}`);
  }

  function warn(error: unknown): void {
    // The error's cause may hold the provider's tokens.
    const { error: code, error_description: description } = Object(error) as Record<
      string,
      unknown
    >;
    const cause =
      error instanceof Error && error.cause instanceof Error ? error.cause.message : undefined;
    log.warn({ problem: messageOf(error), cause, code, description }, 'A sign-in failed');
  }

  async function begin(exchange: Exchange): Promise<void> {
    const to = page.parse(exchange.url.searchParams.get('to'));
    const begun = await provider.begin().catch(warn);
    if (!begun) return back(exchange, to, 'unreachable');
    const attempt = { checks: begun.checks, to, until: Date.now() + ATTEMPT_SECONDS * 1000 };
    const value = Buffer.from(JSON.stringify(attempt)).toString('base64url');
    for (const old of cookies.attemptsIn(exchange.request).slice(0, 1 - MOST_ATTEMPTS))
      cookies.write(exchange.response, old, '', 0);
    cookies.write(exchange.response, cookieOf(begun.checks.state), value, ATTEMPT_SECONDS);
    redirect(exchange, begun.url.href);
  }

  async function finish(exchange: Exchange): Promise<void> {
    const { request, response, url } = exchange;
    const state = url.searchParams.get('state') ?? '';
    const attempt = readAttempt(cookies.read(request, cookieOf(state)));
    const to = attempt?.to ?? '/';
    if (attempt?.checks.state !== state || attempt.until < Date.now())
      return back(exchange, to, 'stale');
    cookies.write(response, cookieOf(state), '', 0);
    const identity = await provider.finish(url.search, attempt.checks).catch(warn);
    if (!identity) return back(exchange, to, 'refused');
    const person = await admit(database, identity, groupRoles);
    if (typeof person === 'string') {
      log.info(
        { login: identity.login, groups: identity.groups, why: person },
        'A person was not let in',
      );
      return back(exchange, to, person);
    }
    const seconds = sessionHours * 3600;
    const secret = await database.write((session) =>
      startSignIn(session, {
        personId: person.id,
        expiresAt: new Date(Date.now() + seconds * 1000),
        browser: truncate(storableText(request.headers['user-agent'] ?? ''), LONGEST_BROWSER, '…'),
      }),
    );
    cookies.write(response, 'session', secret, seconds);
    redirect(exchange, `${publicUrl}${to}#signed-in`);
  }

  return [
    { path: /^\/auth\/sign-in$/, handle: begin },
    { path: /^\/auth\/callback$/, handle: finish },
  ];
}

const cookieOf = (state: string) => `attempt-${state.slice(0, 8)}` as const;

function readAttempt(cookie = '') {
  try {
    return attemptSchema.parse(JSON.parse(Buffer.from(cookie, 'base64url').toString()));
  } catch {
    return undefined;
  }
}

function redirect({ response }: Exchange, location: string): void {
  response.writeHead(303, {
    location,
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
  });
  response.end();
}

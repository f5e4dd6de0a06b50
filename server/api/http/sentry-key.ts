import type { IncomingMessage } from 'node:http';
import { Refusal } from '../../lib/refusal.js';
import type { Exchange } from './route.js';
import { headerOf, keyInAuthorization, type Sender } from './sdk-gate.js';

/** `number` is the project that the path names. */
export function checked(sender: Sender, number: string | undefined): Sender {
  if (number === undefined || Number(number) === sender.projectId) return sender;
  throw new Refusal('FORBIDDEN', `The key is not that of project ${number}. Check the DSN.`);
}

/** The key in a request's query or headers, in any of the forms that Sentry's clients use. */
export function sentryKeyOf({ request, url }: Exchange): string | undefined {
  const inQuery = url.searchParams.get('sentry_key');
  return inQuery || keyInHeader(request, 'x-sentry-auth') || keyInHeader(request, 'authorization');
}

function keyInHeader(request: IncomingMessage, name: string): string | undefined {
  const value = headerOf(request, name) ?? '';
  if (/^(?:Bearer|Basic) /i.test(value)) return keyInAuthorization(value);
  return /\bsentry_key ?= ?"?([^\s,"]+)/.exec(value)?.[1];
}

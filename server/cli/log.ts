import { unescape } from 'node:querystring';
import { pino, type DestinationStream, type Logger } from 'pino';
import type { Config } from '../config.js';
import { isRecord } from '../engine/event/json.js';
import { SCRUBBED } from '../engine/secrets/mark.js';
import { scrubProse } from '../engine/secrets/scrub.js';
import { truncate } from '../engine/event/text.js';
import { logOutput } from './log-output.js';

/** Sheaf's tokens, webhook secrets and ingest keys, and the secret end of a Slack or Discord URL. */
const KNOWN_SECRET =
  /sheaf_[\w-]{32}|whsec_[\w+/=]+|\b[\da-f]{32}\b|(?<=\/(?:services|webhooks)\/)[\w-]+\/[\w/-]{20,}/g;
/** A shorter password is likely to be a word too, and replacing it everywhere would give it away. */
const SHORTEST_SECRET = 8;
const LONGEST_TEXT = 4000;
const MOST_CAUSES = 4;

type LogConfig = Pick<
  Config,
  'logLevel' | 'adminToken' | 'databaseUrl' | 'smtpUrl' | 'oidcClientSecret'
>;

/** JSON lines on standard error, which leaves standard output to what a person should read. */
export function createLog(config: LogConfig, output: DestinationStream = logOutput(2)): Logger {
  const passwords = [config.databaseUrl, config.smtpUrl].flatMap((url = '') => {
    const { password = '', searchParams } = URL.parse(url) ?? {};
    return [password, unescape(password), searchParams?.get('password') ?? ''];
  });
  const secrets = [config.adminToken ?? '', config.oidcClientSecret ?? '', ...passwords].filter(
    (secret) => secret.length >= SHORTEST_SECRET,
  );

  function clean(value: unknown): unknown {
    if (typeof value !== 'string') return value;
    const hidden = secrets.reduce((text, secret) => text.replaceAll(secret, SCRUBBED), value);
    return truncate(scrubProse(hidden).replace(KNOWN_SECRET, SCRUBBED), LONGEST_TEXT);
  }

  /** Drivers hang the failing row or the connection's settings on their errors. Those are left out. */
  function describe(thrown: unknown, depth = 0): unknown {
    if (!isRecord(thrown)) return clean(String(thrown));
    const { name, message, code, originalCode, stack, cause } = thrown;
    const fields = { type: name, message, code: originalCode ?? code, stack };
    return {
      ...cleanAll(fields),
      cause: cause && depth < MOST_CAUSES ? describe(cause, depth + 1) : undefined,
    };
  }

  function cleanAll(fields: Record<string, unknown>): Record<string, unknown> {
    return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, clean(value)]));
  }

  return pino(
    {
      level: config.logLevel,
      formatters: { level: (level) => ({ level }), log: cleanAll },
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: (thrown) => describe(thrown) },
    },
    output,
  );
}

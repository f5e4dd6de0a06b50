import type { BreadcrumbInput, ErrorInput } from '../../../engine/event/error-input.js';
import { fieldsIn, listIn, textIn, timeIn, withoutEmpty, type Fields } from '../loose.js';
import { exceptionTree } from './exceptions.js';
import { Images } from './images.js';
import { logEntryOf, type LogEntry } from './log-entry.js';
import { policyReportOf } from './policy-report.js';
import { pairsIn, valuesIn } from './values.js';

/** `envelopeId` is the id in the envelope's header, which an event may leave to it. */
export function translateSentry(event: Fields, envelopeId?: unknown): ErrorInput {
  const exceptions = valuesIn(event.exception ?? event['sentry.interfaces.Exception']);
  const threads = valuesIn(event.threads ?? event['sentry.interfaces.Threads']);
  const mechanism = fieldsIn(exceptions.at(-1)?.mechanism);
  const logged = logEntryOf(event);
  const request = fieldsIn(event.request ?? event['sentry.interfaces.Http']);
  const user = fieldsIn(event.user ?? event['sentry.interfaces.User']);
  const { id: userId, ...aboutUser } = user;

  const images = new Images(event);
  const report = exceptions.length === 0 ? policyReportOf(event) : undefined;
  const thrown: ErrorInput = report ?? thrownOf(event, { exceptions, threads, logged, images });
  const fingerprint = listIn(event.fingerprint).flatMap((part) => textIn(part) ?? []);
  const message = thrown.message ?? (thrown.type ? undefined : logged.message);

  return {
    type: thrown.type,
    message,
    messageTemplate: thrown.messageTemplate,
    frames: thrown.frames,
    causes: thrown.causes,
    id: eventIdOf(event.event_id ?? envelopeId),
    platform: textIn(event.platform),
    fingerprint: report && fingerprint.length === 0 ? report.fingerprint : fingerprint,
    timestamp: timeIn(event.timestamp),
    level: textIn(event.level),
    logger: textIn(event.logger),
    transaction: textIn(event.transaction) ?? textIn(event.culprit),
    url: textIn(request.url) ?? report?.url,
    app: textIn(fieldsIn(fieldsIn(event.contexts).app).app_name),
    release: textIn(event.release),
    environment: textIn(event.environment),
    userId: textIn(userId) ?? textIn(user.username) ?? textIn(user.email),
    tags: {
      sdk: textIn(fieldsIn(event.sdk).name),
      mechanism: textIn(mechanism.type),
      handled: textIn(mechanism.handled),
      server_name: textIn(event.server_name),
      dist: textIn(event.dist),
      ...pairsIn(event.tags),
    },
    metadata: withoutEmpty(fieldsIn(event.contexts), {
      ...report?.details,
      extra: event.extra,
      user: aboutUser,
      request: event.request ? requestDetails(request) : undefined,
      logMessage: logged.message === message ? undefined : logged.message,
    }),
    breadcrumbs: valuesIn(event.breadcrumbs ?? event['sentry.interfaces.Breadcrumbs']).map(
      breadcrumbOf,
    ),
    debugIds: images.debugIds,
  };
}

export function eventIdOf(written: unknown): string | undefined {
  return textIn(written)?.replaceAll('-', '').toLowerCase();
}

interface Parts {
  exceptions: Fields[];
  threads: Fields[];
  logged: LogEntry;
  images: Images;
}

/** SDKs attach to a plain message the stack of the logging call, as a made-up exception or a thread. */
function thrownOf(event: Fields, { exceptions, threads, logged, images }: Parts): ErrorInput {
  const tree = () => exceptionTree(exceptions, event, threads, images);
  if (logged.message === undefined) return tree();
  if (exceptions.length > 0) {
    const isMadeUp =
      exceptions.length === 1 && fieldsIn(exceptions[0]?.mechanism).synthetic === true;
    return isMadeUp ? logged : tree();
  }
  // Only its level tells Go's `panic("text")` from a message.
  const isPanic = event.platform === 'go' && event.level === 'fatal' && !event.logger;
  // Java calls the thread that logs the crashed one.
  if (!isPanic && !threads.some(({ crashed }) => crashed === true)) return logged;
  const { frames } = tree();
  return { ...logged, frames, type: isPanic && frames ? 'panic' : undefined };
}

/** Cookies and the server's environment are left out. */
function requestDetails({ method, query_string, headers, data }: Fields): Fields {
  return withoutEmpty({ method, query_string, headers: pairsIn(headers), data });
}

function breadcrumbOf({
  timestamp,
  category,
  type,
  level,
  message,
  data,
}: Fields): BreadcrumbInput {
  return {
    timestamp: timeIn(timestamp),
    category: textIn(category) ?? textIn(type),
    level: textIn(level),
    message: textIn(message),
    data,
  };
}

import type { ErrorInput, FrameInput } from '../../../engine/event/error-input.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { enforceLimit } from '../../../lib/limits.js';
import { printedFunctionName } from '../function-name.js';
import { fieldsIn, listIn, numberIn, textIn, timeIn, withoutEmpty, type Fields } from '../loose.js';
import { sharedContext } from '../shared-context.js';

const CONSOLE_PREFIX = 'console.error: ';

/** Faro gives its errors no ids, but every attempt to send a batch has the same `idempotencyKey`. */
export function translateFaro(payload: Fields, idempotencyKey: string | undefined): ErrorInput[] {
  const meta = fieldsIn(payload.meta);
  const sdk = textIn(fieldsIn(meta.sdk).name)?.slice(0, SIZES.name) ?? 'faro';
  const logs = listIn(payload.logs).filter((log) => fieldsIn(log).level === 'error');
  const exceptions = listIn(payload.exceptions);
  enforceLimit('batchSize', exceptions.length + logs.length, 'The request has too many errors');
  const { metadata, ...labels } = circumstancesOf(meta);
  const circumstances = {
    ...(sharedContext(labels) as typeof labels),
    metadata: sharedContext(fieldsIn(metadata), exceptions.length + logs.length),
  };
  return [
    ...exceptions.map((exception) => exceptionOf(fieldsIn(exception), sdk)),
    ...logs.map((log) => logOf(fieldsIn(log), sdk)),
  ].map((error, index) => ({
    ...circumstances,
    ...error,
    metadata: { ...circumstances.metadata, ...fieldsIn(error.metadata) },
    id: idempotencyKey && `${idempotencyKey}:${index}`,
  }));
}

function circumstancesOf(meta: Fields): ErrorInput {
  const app = fieldsIn(meta.app);
  const { id, ...user } = fieldsIn(meta.user);
  const { name, version, os, mobile } = fieldsIn(meta.browser);
  return {
    platform: 'javascript',
    app: textIn(app.name),
    release: textIn(app.release) ?? textIn(app.version),
    environment: textIn(app.environment),
    bundleId: textIn(app.bundleId),
    url: textIn(fieldsIn(meta.page).url),
    transaction: textIn(fieldsIn(meta.view).name),
    userId: textIn(id) ?? textIn(user.username) ?? textIn(user.email),
    metadata: withoutEmpty({ user, browser: withoutEmpty({ name, version, os, mobile }) }),
  };
}

function exceptionOf(exception: Fields, sdk: string): ErrorInput {
  const { cause, ...context } = fieldsIn(exception.context);
  const value = textIn(exception.value);
  const isFromConsole = value?.startsWith(CONSOLE_PREFIX);
  return {
    type: textIn(exception.type),
    message: isFromConsole ? value?.slice(CONSOLE_PREFIX.length) : value,
    frames: listIn(fieldsIn(exception.stacktrace).frames).map(fieldsIn).map(frameOf),
    // All that Faro keeps of a cause is its first line, which reads as a trace with no frames.
    causes: textIn(cause) ? [{ stack: textIn(cause) }] : undefined,
    groupKey: textIn(exception.fingerprint),
    timestamp: timeIn(exception.timestamp),
    level: exception.fatal === true ? 'fatal' : 'error',
    tags: { sdk, mechanism: isFromConsole ? 'console' : undefined, ...context },
    metadata: withoutEmpty({ traceId: textIn(fieldsIn(exception.trace).trace_id) }),
  };
}

function logOf({ message, timestamp, context }: Fields, sdk: string): ErrorInput {
  return {
    message: textIn(message),
    timestamp: timeIn(timestamp),
    tags: { sdk, mechanism: 'log', ...fieldsIn(context) },
  };
}

function frameOf(frame: Fields): FrameInput {
  return {
    function: printedFunctionName(textIn(frame.function)),
    file: textIn(frame.filename),
    line: numberIn(frame.lineno),
    column: numberIn(frame.colno),
  };
}

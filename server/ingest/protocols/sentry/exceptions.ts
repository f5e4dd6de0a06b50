import type { Relation } from '../../../engine/event/error-event.js';
import type { ErrorInput } from '../../../engine/event/error-input.js';
import { SCRUBBED } from '../../../engine/secrets/mark.js';
import { fieldsAsText, fieldsIn, textIn, type Fields } from '../loose.js';
import { framesIn } from './frames.js';
import type { Images } from './images.js';

/** These SDKs send a class's package apart from its name, and their runtimes print the two joined. */
const QUALIFYING_PLATFORMS = new Set(['python', 'java']);
const UNPRINTED_MODULES = new Set(['builtins', '__builtin__', 'exceptions', '__main__']);
/** The property that held the exception: `errors[0]` in JavaScript, `exceptions[0]` in Python. */
const MEMBER_SOURCE = /\[\d+\]$/;
/** These work on a descriptor or on the process, so their messages never had a path. */
const PATHLESS_CALL = /^(?:read$|write|close$|f|uv_)/;

/**
 * Sentry's list ends with the captured exception. Each one before it belongs to the one that its
 * mechanism names as parent, or else is the cause of the next.
 */
export function exceptionTree(
  values: Fields[],
  event: Fields,
  threads: Fields[],
  images: Images,
): ErrorInput {
  const byId = new Map<unknown, ErrorInput>();
  let root: ErrorInput | undefined;
  let previous: ErrorInput | undefined;
  for (const value of values.toReversed()) {
    const mechanism = fieldsIn(value.mechanism);
    const exception: ErrorInput = {
      type: printedType(value, textIn(event.platform)),
      message: printedMessage(value, event),
      frames:
        framesIn(value.stacktrace, event, images) ??
        (root ? undefined : framesElsewhere(event, threads, images, value.thread_id)),
    };
    const parent = byId.get(mechanism.parent_id) ?? previous;
    if (parent) {
      exception.relation = relationOf(mechanism);
      (parent.causes ??= []).push(exception);
    }
    if (typeof mechanism.exception_id === 'number') byId.set(mechanism.exception_id, exception);
    root ??= exception;
    previous = exception;
  }
  return root ?? { frames: framesElsewhere(event, threads, images) };
}

/** Native and mobile SDKs put the stack on a thread, and old ones on the event. */
function framesElsewhere(event: Fields, threads: Fields[], images: Images, threadId?: unknown) {
  const thread =
    threads.find(({ id }) => textIn(id) !== undefined && textIn(id) === textIn(threadId)) ??
    threads.find(({ crashed }) => crashed === true) ??
    threads.find(({ current }) => current === true) ??
    (threads.length === 1 ? threads[0] : undefined);
  return (
    framesIn(event.stacktrace ?? event['sentry.interfaces.Stacktrace'], event, images) ??
    framesIn(thread?.stacktrace, event, images)
  );
}

function printedType(value: Fields, platform = ''): string | undefined {
  const type = textIn(value.type);
  const module = textIn(value.module);
  if (!type || !module || !QUALIFYING_PLATFORMS.has(platform)) return type;
  return UNPRINTED_MODULES.has(module) || type.startsWith(`${module}.`)
    ? type
    : `${module}.${type}`;
}

/** The Node SDK cuts the paths out of a system error's message. Their places are marked again. */
function printedMessage({ value }: Fields, { contexts }: Fields): string | undefined {
  const message = textIn(value) ?? fieldsAsText(value);
  const call = textIn(fieldsIn(fieldsIn(contexts).node_system_error).syscall);
  if (!message || !call) return message;
  const path = `'${SCRUBBED}'`;
  if (message.endsWith(`, ${call}  ->`)) return `${message.slice(0, -3)}${path} -> ${path}`;
  return message.endsWith(`, ${call}`) && !PATHLESS_CALL.test(call)
    ? `${message} ${path}`
    : message;
}

function relationOf({ type, source }: Fields): Relation {
  if (type === 'suppressed') return 'suppressed';
  return MEMBER_SOURCE.test(textIn(source)?.slice(-20) ?? '') ? 'member' : 'cause';
}

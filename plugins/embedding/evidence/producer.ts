import type { Frame } from 'sheaf/plugin';

const LINE_READ = 300;
/** The JVM says "the return value of", and V8 writes a call as `name(...)`. */
const NAMED_IN_MESSAGE = /return value of "[^"(]*?(\w+)\(|(\w+)\(\.\.\.\)(?:' as it)? is /;
/** `user = await api.getUser(`, with or without a type. */
const ASSIGNED_CALL = /\b(\w+)(?:\s*:\s*[\w.]+)?\s*:?=\s*(?:await\s+)?(?:[\w$]+(?:\.|->))*(\w+)\(/;
/** Look-ups that any code uses, so that two of them have nothing in common. */
const COMMON =
  /^(?:get|find|findOne|first|last|at|pop|shift|next|match|exec|search|fetch|fetchone|parse|load|read|query\w*|getElement\w*|getItem|getAttribute|use[A-Z]\w*)$/;

/**
 * The function that returned the missing value, if the message or the lines before the failure say.
 * `receiver` is the name that had no value, where that is known.
 */
export function producerOf(
  message: string,
  frame: Frame | undefined,
  receiver: string | undefined,
): string | undefined {
  const named = NAMED_IN_MESSAGE.exec(message);
  const producer = named?.[1] ?? named?.[2] ?? assignedFrom(frame, receiver);
  return producer && !COMMON.test(producer) ? producer : undefined;
}

function assignedFrom(frame: Frame | undefined, receiver: string | undefined): string | undefined {
  const { line = '', before = [] } = frame?.source ?? {};
  const accessed = receiver ? [receiver] : line.slice(0, LINE_READ).match(/\b\w+(?=[.[]|->)/g);
  const producers = new Map<string, string>();
  for (const earlier of before) {
    const [, name = '', called = ''] = ASSIGNED_CALL.exec(earlier.slice(0, LINE_READ)) ?? [];
    if (accessed?.some((one) => one === name)) producers.set(name, called);
  }
  // With two, the line does not say which one failed.
  return producers.size === 1 ? [...producers.values()][0] : undefined;
}

import type { Frame } from 'sheaf/plugin';

const LINE_READ = 300;
/** The JVM says "the return value of", and V8 writes a call as `name(...)`. */
const NAMED_IN_MESSAGE = /return value of "[^"(]*?(\w+)\(|(\w+)\(\.\.\.\)(?:' as it)? is /;
/** `user = await api.getUser(`, with or without a type. */
const ASSIGNED_CALL = /\b(\w+)(?:\s*:\s*[\w.]+)?\s*:?=\s*(?:await\s+)?(?:[\w$]+(?:\.|->))*(\w+)\(/;
/** `user.`, `user[` or `getUser(id).`: the name, and the arguments if it is called. */
const ACCESSED = /\b(\w+)(\([^()]*\))?(?=[.[]|->)/g;
const IS_ACCESS = /subscriptable|no attribute|propert|undefined method|array offset/;
/** Look-ups that any code uses, so that two of them have nothing in common. */
const COMMON =
  /^(?:get|find|findOne|first|last|at|pop|shift|next|match|exec|search|fetch|fetchone|parse|load|read|query\w*|getElement\w*|getItem|getAttribute|use[A-Z]\w*)$/;

/** What is known of a value that was missing. */
export interface Missing {
  /** The variable or field that should have held it. */
  name?: string;
  /** The function that returned it. */
  producer?: string;
}

/** Goes by the message and the source lines. `receiver` is what the key has as the missing value's name. */
export function missingIn(message: string, frame?: Frame, receiver?: string): Missing {
  const named = NAMED_IN_MESSAGE.exec(message);
  const inSource =
    receiver || IS_ACCESS.test(message) ? producerInSource(frame, receiver) : undefined;
  const producer = named?.[1] ?? named?.[2] ?? inSource;
  return {
    name: receiver === producer ? undefined : receiver,
    producer: producer && !COMMON.test(producer) ? producer : undefined,
  };
}

function producerInSource(frame: Frame | undefined, receiver: string | undefined) {
  const { line = '', before = [] } = frame?.source ?? {};
  const assigned = new Map<string, string>();
  for (const earlier of before) {
    const [, name, called] = ASSIGNED_CALL.exec(earlier.slice(0, LINE_READ)) ?? [];
    if (name && called) assigned.set(name, called);
  }
  const accessed = [...line.slice(0, LINE_READ).matchAll(ACCESSED)].filter(
    ([, name]) => !receiver || name === receiver,
  );
  // With two, the line does not say which one failed.
  if (new Set(accessed.map(([, name]) => name)).size !== 1) return undefined;
  const [, name = '', call] = accessed[0] ?? [];
  return call ? name : assigned.get(name);
}

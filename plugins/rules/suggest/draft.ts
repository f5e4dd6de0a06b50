import type { ErrorEvent } from 'sheaf/plugin';
import type { RuleDraft } from '../index.js';
import { matcherOf } from './matcher-of.js';
import { isSpecific, NAME, outlineMessage, patternOf, type Outline } from './outline.js';

/** A rule that matches all these errors: by their message, or else by their type and function. */
export function draftRule(errors: ErrorEvent[]): RuleDraft | undefined {
  return [byMessage(errors), byPlace(errors)].find(
    (draft) => draft && errors.every(matcherOf(draft)),
  );
}

function byMessage(errors: ErrorEvent[]): RuleDraft | undefined {
  const [first, ...others] = errors.map(({ message }) => outlineMessage(message ?? ''));
  const outline = first && others.reduce(commonOutline, first);
  if (!outline || !isSpecific(outline)) return undefined;
  const source = patternOf(outline);
  return { name: source, format: 'trackjs-message', source };
}

function commonOutline(a: Outline, b: Outline): Outline {
  if (a.length === b.length) return a.map((piece, place) => (piece === b[place] ? piece : NAME));
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a[head] === b[head]) head += 1;
  while (head + tail < shortest && a.at(-1 - tail) === b.at(-1 - tail)) tail += 1;
  return [...a.slice(0, head), NAME, ...a.slice(a.length - tail)];
}

function byPlace([error]: ErrorEvent[]): RuleDraft | undefined {
  const named = error?.frames.filter((frame) => frame.function) ?? [];
  const name = (named.find(({ inApp }) => inApp) ?? named[0])?.function;
  if (!error?.type || !name) return undefined;
  const [type, place] = [quotedGlob(error.type), quotedGlob(name)];
  return {
    name: `${error.type} in ${name}`,
    format: 'sentry-fingerprint',
    source: `error.type:${type} stack.function:${place} -> ${type}, ${place}`,
  };
}

/** A character that means something in a glob or in quotes is matched as any one character. */
function quotedGlob(text: string): string {
  return `"${text.replace(/[\\"*[\]{}\p{Cc}]/gu, '?')}"`;
}

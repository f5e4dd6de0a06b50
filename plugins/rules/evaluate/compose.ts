// An accent may be one character or two, as in macOS file names. Rules are composed, so errors must be.
import type { ErrorEvent, Exception } from 'sheaf/plugin';

type Compose = (error: ErrorEvent) => ErrorEvent;

/** Composing every text is slow, and only a rule with an accent of its own needs it. */
export function composerFor(sources: string[]): Compose {
  return sources.some((source) => /\P{ASCII}/u.test(source)) ? composeAll : composeMessage;
}

function composeMessage(error: ErrorEvent): ErrorEvent {
  const message = error.message?.normalize();
  return message === error.message ? error : { ...error, message };
}

function composeAll(error: ErrorEvent): ErrorEvent {
  return { ...composeException(error), tags: composeTexts(error.tags) };
}

function composeException<Given extends Exception>(exception: Given): Given {
  return {
    ...composeTexts(exception),
    frames: exception.frames.map(composeTexts),
    causes: exception.causes.map(composeException),
  };
}

function composeTexts<Given extends object>(given: Given): Given {
  let composed = given;
  for (const [name, value] of Object.entries(given)) {
    if (typeof value === 'string' && value.normalize() !== value)
      composed = { ...composed, [name]: value.normalize() };
  }
  return composed;
}

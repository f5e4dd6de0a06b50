import {
  errorCodesIn,
  type Exception,
  type Features,
  type Frame,
  type SeenGroup,
} from 'sheaf/plugin';
import { helperRole } from '../../stack-trace/helper-role.js';
import { missingIn, type Missing } from './missing-value.js';
import { BARE, MISSING_VALUE, NAME, QUOTED, UNREACHABLE } from './wording.js';

const MESSAGE_READ = 1000;
/** As Go's packages for errors name theirs. */
const ERROR_MAKER = /(?:^|\.)(?:New|Wrap|Error)f?$/;

/** What a group shows of its cause. It is read from the innermost cause, past any wrappers. */
export interface Symptom {
  type: string;
  /** As it was sent, with the values that a template masks. */
  message: string;
  /** The application's frames, or all if it has none, from the innermost that is no mere check. */
  frames: Frame[];
  /** Whether checks and makers of errors were left out of those. */
  isThrownByHelper: boolean;
  release: string | undefined;
  kind: 'missing value' | 'unreachable' | undefined;
  /** It arose in the application's own code, and nothing wraps it. */
  isOwn: boolean;
  /** The message could be that of any failed check or crash, or it stands for several errors. */
  isBare: boolean;
  /** The application threw a fixed sentence, which says no more than its line does. */
  isFixedText: boolean;
  /** Its type and message, less the names and numbers in that. */
  wording: string;
  /** Those of its template, in lower case. */
  words: string[];
  /** The quoted words and identifiers in the message. */
  names: string[];
  missing: Missing;
  /** The file or class of the library that the application called, if it failed in one. */
  client: string | undefined;
  /** Its error codes and causes, which a model overlooks. */
  diagnosis: string;
}

/** A group is related to many others, and its features stand for it in each comparison. */
const known = new WeakMap<Features, Symptom>();

export function symptomOf(group: SeenGroup): Symptom {
  const symptom = known.get(group.features) ?? read(group);
  known.set(group.features, symptom);
  return symptom;
}

function read({ features, sample }: SeenGroup): Symptom {
  const chain = sample ? chainOf(sample).toReversed() : [];
  const masked = features.causes.at(-1) ?? features;
  const { type = '', message: whole = '' } = chain[0] ?? { ...masked, message: masked.template };
  const message = whole.slice(0, MESSAGE_READ);
  const text = `${type} ${message}`;
  const frames = chain.flatMap((exception) => exception.frames);
  const firstOwn = frames.findIndex(({ inApp }) => inApp);
  const own = firstOwn < 0 ? frames : frames.filter(({ inApp }) => inApp);
  const called = frames[firstOwn - 1];
  const isMissing = MISSING_VALUE.test(text);
  const isUnreachable = UNREACHABLE.test(text.replace(QUOTED, ''));
  // A null access in a check is that check's own fault.
  const firstTelling = isMissing ? 0 : own.findIndex((frame) => !failsForCaller(frame));
  const helpers = Math.max(0, firstTelling);
  const receiver = features.site?.clues.receiver;
  return {
    type,
    message,
    frames: own.slice(helpers),
    isThrownByHelper: helpers > 0,
    release: sample?.release,
    kind: isUnreachable ? 'unreachable' : isMissing ? 'missing value' : undefined,
    isOwn: chain.length === 1 && frames[0]?.inApp === true,
    isBare: BARE.test(message) || nestedIn(chain[0]).length > 1,
    isFixedText:
      !isMissing &&
      chain[0]?.frames[0]?.inApp === true &&
      withoutNumbers(masked.template) === withoutNumbers(message) &&
      message.match(QUOTED) === null,
    wording: text.replace(NAME, '').replace(/\d+/g, ''),
    words: masked.template.slice(0, MESSAGE_READ).toLowerCase().split(/\s+/),
    names: message.match(NAME) ?? [],
    missing: isMissing ? missingIn(message, frames[0], receiver) : missingIn(message),
    client: called?.module ?? called?.file,
    diagnosis: JSON.stringify([errorCodesIn(features.template), features.causes]),
  };
}

function withoutNumbers(text: string): string {
  return text.replace(/<number>|\d+/g, '');
}

function failsForCaller({ function: name = '', file = '' }: Frame): boolean {
  return ERROR_MAKER.test(name) || helperRole(name, file) === 'checks';
}

function nestedIn(exception: Exception | undefined): Exception[] {
  return exception?.causes.filter(({ relation }) => relation !== 'suppressed') ?? [];
}

/** Outermost first. It ends at an aggregate whose members differ, since none of them speaks for it. */
function chainOf(exception: Exception): Exception[] {
  const [first, ...others] = nestedIn(exception);
  const isSingle = first && others.every(({ message }) => message === first.message);
  return isSingle ? [exception, ...chainOf(first)] : [exception];
}

import {
  errorCodesIn,
  type Exception,
  type Features,
  type Frame,
  type SeenGroup,
} from 'sheaf/plugin';
import { helperRole } from '../../stack-trace/helper-role.js';
import { producerOf } from './producer.js';
import { BARE, MISSING_VALUE, NAME, UNREACHABLE } from './wording.js';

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
  /** The message could be that of any failed check or crash. */
  isBare: boolean;
  /** Its type and message, less the names and numbers in that. */
  wording: string;
  /** Those of its template, in lower case. */
  words: string[];
  /** The quoted words and identifiers in the message. */
  names: string[];
  /** Of a missing value, where the error says: its name, and what returned it. */
  missing: { name?: string; producer?: string };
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
  const own = frames.some(({ inApp }) => inApp) ? frames.filter(({ inApp }) => inApp) : frames;
  const isMissing = MISSING_VALUE.test(text);
  // A null access in a check is that check's own fault.
  const helpers = isMissing
    ? 0
    : Math.max(
        0,
        own.findIndex((frame) => !failsForCaller(frame)),
      );
  const { receiver } = features.site?.clues ?? {};
  const producer = producerOf(message, isMissing ? frames[0] : undefined, receiver);
  return {
    type,
    message,
    frames: own.slice(helpers),
    isThrownByHelper: helpers > 0,
    release: sample?.release,
    kind: UNREACHABLE.test(text) ? 'unreachable' : isMissing ? 'missing value' : undefined,
    isOwn: chain.length === 1 && frames[0]?.inApp === true,
    isBare: BARE.test(message),
    wording: text.replace(NAME, '').replace(/\d+/g, ''),
    words: masked.template.slice(0, MESSAGE_READ).toLowerCase().split(/\s+/),
    names: message.match(NAME) ?? [],
    missing: { name: isMissing ? receiver : undefined, producer },
    diagnosis: JSON.stringify([errorCodesIn(features.template), features.causes]),
  };
}

function failsForCaller({ function: name = '', file = '' }: Frame): boolean {
  return ERROR_MAKER.test(name) || helperRole(name, file) === 'checks';
}

/** Outermost first. */
function chainOf(exception: Exception): Exception[] {
  const cause = exception.causes.find(({ relation }) => relation !== 'suppressed');
  return cause ? [exception, ...chainOf(cause)] : [exception];
}

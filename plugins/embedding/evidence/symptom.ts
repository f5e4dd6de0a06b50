import {
  errorCodesIn,
  type Exception,
  type Features,
  type Frame,
  type SeenGroup,
} from 'sheaf/plugin';
import { producerOf } from './producer.js';
import { BARE, MISSING_VALUE, NAME, UNREACHABLE } from './wording.js';

const MESSAGE_READ = 1000;

/** What a group shows of its cause. It is read from the innermost cause, past any wrappers. */
export interface Symptom {
  type: string;
  /** As it was sent, with the values that a template masks. */
  message: string;
  /** The application's frames, innermost first; all frames if it has none. */
  frames: Frame[];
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
  /** Of a missing value, where the error says: its name, what was asked of it, and what returned it. */
  missing: { name?: string; property?: string; producer?: string };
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
  const own = frames.filter(({ inApp }) => inApp);
  const isMissing = MISSING_VALUE.test(text);
  const { receiver, property } = features.site?.clues ?? {};
  const producer = producerOf(message, isMissing ? frames[0] : undefined, receiver);
  return {
    type,
    message,
    frames: own.length > 0 ? own : frames,
    release: sample?.release,
    kind: UNREACHABLE.test(text) ? 'unreachable' : isMissing ? 'missing value' : undefined,
    isOwn: chain.length === 1 && frames[0]?.inApp === true,
    isBare: BARE.test(message),
    wording: text.replace(NAME, '').replace(/\d+/g, ''),
    words: masked.template.slice(0, MESSAGE_READ).toLowerCase().split(/\s+/),
    names: message.match(NAME) ?? [],
    missing: { name: isMissing ? receiver : undefined, property, producer },
    diagnosis: JSON.stringify([errorCodesIn(features.template), features.causes]),
  };
}

/** Outermost first. */
function chainOf(exception: Exception): Exception[] {
  const cause = exception.causes.find(({ relation }) => relation !== 'suppressed');
  return cause ? [exception, ...chainOf(cause)] : [exception];
}

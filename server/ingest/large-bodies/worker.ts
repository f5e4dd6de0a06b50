import { cleanError } from '../../engine/event/clean-error.js';
import { LIMITS } from '../../lib/limits.js';
import { enforceValueCount } from '../../lib/long-json.js';
import { Refusal } from '../../lib/refusal.js';
import { ThreadParent } from '../../lib/thread-parent.js';
import { encodeError, type EncodedError } from '../../store/occurrences/occurrence-codec.js';
import { readPayload, revived, type Payload, type Receipt } from '../protocols/payload.js';

export interface Question {
  payload: Payload;
  receivedAt: Date;
}

/** Errors travel as they are stored, since text costs the main thread far less to take in than objects. */
export type Answer =
  | { receipt: Receipt; errors: EncodedError[] }
  | { refusal: Pick<Refusal, 'code' | 'message' | 'details'> };

function answer({ payload: sent, receivedAt }: Question): Answer {
  try {
    const payload = revived(sent);
    if ('text' in payload) enforceValueCount(payload.text);
    if (payload.format === 'backtrace') enforceValueCount(payload.breadcrumbs ?? '');
    const { receipt, inputs } = readPayload(payload, LIMITS.otlpErrors);
    const errors = inputs.map((input, at) => cleanError(input, receivedAt, `errors[${at}]`));
    return { receipt, errors: errors.map((error) => encodeError(error)) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { code, message, details } = error;
    return { refusal: { code, message, details } };
  }
}

const parent = new ThreadParent<Question, Answer>();
parent.onMessage((question) => parent.reply(answer(question)));

import { LRUCache } from 'lru-cache';
import { messageOf } from '../../../lib/refusal.js';
import { ThreadParent } from '../../../lib/thread-parent.js';
import { Guest } from './guest.js';
import {
  SANDBOX_LIMITS,
  type Hook,
  type Output,
  type Task,
  type Request,
  type TimedOutput,
} from './protocol.js';
import { Stopwatch } from './stopwatch.js';

const { batchMs } = SANDBOX_LIMITS;
const guests = new LRUCache<string, Guest>({ max: 4 });

// QuickJS gets the time and the time zone from this thread, so no route inside it finds real ones.
Date.now = () => 0;
Date.prototype.getTimezoneOffset = () => 0;

async function askAll({ kind, program, options, errors }: Task & { kind: Hook }) {
  const stopwatch = new Stopwatch();
  const outputs: TimedOutput[] = [];
  const failRest = (failure: string, overran?: boolean) => [
    ...outputs,
    ...errors
      .slice(outputs.length)
      .map((_, index) => ({ failure, overran: overran && index === 0 })),
  ];
  for (const error of errors) {
    if (stopwatch.hasWorked(batchMs))
      return failRest(`It took more than ${batchMs} ms for one batch of errors.`, true);
    let guest = guests.get(program.id);
    if (!guest) {
      guest = await Guest.create();
      const loaded = guest.load(program.source);
      if ('failure' in loaded) return failRest(loaded.failure, loaded.overran);
      guests.set(program.id, guest);
    }
    const started = performance.now();
    outputs.push({ ...guest[kind](error, options), ms: performance.now() - started });
    if (guest.isSpoiled) guests.delete(program.id);
  }
  return outputs;
}

/** Done here because a schema's patterns and references can take for ever, and a thread can be ended. */
async function resolveOptions({ schema, options }: Task & { kind: 'options' }): Promise<Output> {
  const [{ z }, { validate }] = await Promise.all([
    import('zod'),
    import('../../../lib/validate.js'),
  ]);
  try {
    const parser = z.fromJSONSchema(JSON.parse(schema) as Parameters<typeof z.fromJSONSchema>[0]);
    const json = JSON.stringify(validate(parser, options, 'options'));
    return json.length > SANDBOX_LIMITS.outputLength
      ? { failure: `options: use at most ${SANDBOX_LIMITS.outputLength} characters` }
      : { json };
  } catch (thrown) {
    return { failure: messageOf(thrown) };
  }
}

async function perform(task: Task): Promise<TimedOutput[]> {
  if ('errors' in task) return askAll(task);
  if (task.kind === 'options') return [await resolveOptions(task)];
  return [(await Guest.create()).load(task.source)];
}

// The first instance is the slow one, and must not be on a plugin's time.
await Guest.create();
const parent = new ThreadParent<Request, TimedOutput[]>();
parent.onMessage((request) => {
  if (request.kind === 'start') parent.reply([]);
  else if (request.kind === 'unload') guests.delete(request.id);
  else void perform(request).then((outputs) => parent.reply(outputs));
});

import { createSourceEventStream, execute, print, type ExecutionArgs } from 'graphql';
import { isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Logger } from 'pino';
import type { Outlet } from '../../../features/live/stream.js';
import type { Database } from '../../../store/db/database.js';
import { budgeted, type Context } from '../context.js';
import { presentError } from './errors.js';
import { withinBudget } from './metered-fields.js';
import { withoutHttp } from './without-http.js';

type Subscription = ExecutionArgs & { contextValue: Context };

/** Subscribers who would get the same result from the same delivery. */
interface Audience {
  size: number;
  texts: WeakMap<object, Promise<string>>;
}

/** All that a field under a subscription may depend on, besides the delivery and the database. */
function audienceOf({ document, operationName, variableValues, contextValue }: Subscription) {
  const { principal, caller } = contextValue;
  return JSON.stringify([
    principal?.grants,
    principal?.personId,
    principal?.signInId,
    caller.serverUrl,
    document.loc?.source.body ?? print(document),
    operationName,
    variableValues ?? {},
  ]);
}

/**
 * Executes and serializes a subscription's selection once for each delivery and audience. The
 * `subscribe` of a field gets its outlet as the root value.
 */
export function useSharedResults(log: Logger): Plugin<Context> {
  const audiences = new Map<string, Audience>();
  const readers = new WeakMap<object, Database>();

  function join(name: string): Audience {
    const audience = audiences.get(name) ?? { size: 0, texts: new WeakMap() };
    audiences.set(name, audience);
    audience.size += 1;
    return audience;
  }

  async function render(subscription: Subscription, delivery: object): Promise<string> {
    const context: Context = subscription.contextValue;
    const database = readers.get(delivery) ?? context.database.sharingReads();
    if (audiences.size > 1) readers.set(delivery, database);
    // Pothos keeps each object that it has authorized for as long as the context lives.
    const contextValue = { ...context, ...budgeted(database, context.maxAnswerBytes) };
    const { data, errors } = await withinBudget(
      contextValue.answer,
      execute({ ...subscription, contextValue, rootValue: delivery }),
    );
    const presented = errors?.map((error) => withoutHttp(presentError(error, log)));
    return JSON.stringify({ data, errors: presented });
  }

  async function open(subscription: Subscription): ReturnType<typeof createSourceEventStream> {
    let audience: Audience | undefined;
    const outlet: Outlet = {
      render(delivery) {
        const known = audience?.texts.get(delivery);
        if (known) return known;
        const text = render(subscription, delivery);
        if (audience && audience.size > 1) audience.texts.set(delivery, text);
        return text;
      },
      send: subscription.contextValue.caller.send,
    };
    const source = await createSourceEventStream({ ...subscription, rootValue: outlet });
    if (!isAsyncIterable(source)) return source;
    const stream = source[Symbol.asyncIterator]();
    const shared: AsyncIterableIterator<unknown> = {
      [Symbol.asyncIterator]() {
        return this;
      },
      async next() {
        // No sooner: Yoga neither reads nor ends a subscription whose client accepts no stream.
        const name = audienceOf(subscription);
        audience = join(name);
        try {
          return await stream.next();
        } finally {
          if (--audience.size === 0) audiences.delete(name);
        }
      },
      return: stream.return?.bind(stream),
    };
    return shared;
  }

  return {
    onSubscribe({ args: subscription, subscribeFn, setSubscribeFn }) {
      setSubscribeFn(async () => {
        const opened = await open(subscription);
        // With bad variables nothing has run. Yoga gives those the same code and status as in a query.
        const hasRun = isAsyncIterable(opened) || opened.errors?.[0]?.path;
        return hasRun ? opened : subscribeFn(subscription);
      });
    },
  };
}

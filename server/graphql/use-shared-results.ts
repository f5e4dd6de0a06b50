import {
  createSourceEventStream,
  execute,
  print,
  type ExecutionArgs,
  type ExecutionResult,
} from 'graphql';
import { isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Context } from './context.js';

type Subscription = ExecutionArgs & { contextValue: Context };

/** Subscribers who would get the same result from the same delivery. */
interface Audience {
  size: number;
  results: WeakMap<object, ExecutionResult | Promise<ExecutionResult>>;
}

/** All that a field under a subscription may depend on, besides the delivery and the database. */
function audienceOf({ document, operationName, variableValues, contextValue }: Subscription) {
  const { principal, caller } = contextValue;
  return JSON.stringify([
    principal?.role,
    principal?.projectId,
    caller.serverUrl,
    document.loc?.source.body ?? print(document),
    operationName,
    variableValues ?? {},
  ]);
}

/** Executes a subscription's selection once for each delivery and audience. */
export function useSharedResults(): Plugin<Context> {
  const audiences = new Map<string, Audience>();

  function join(name: string): Audience {
    const audience = audiences.get(name) ?? { size: 0, results: new WeakMap() };
    audiences.set(name, audience);
    audience.size += 1;
    return audience;
  }

  function resultsOf(
    source: AsyncIterator<unknown>,
    subscription: Subscription,
  ): AsyncIterableIterator<ExecutionResult> {
    const name = audienceOf(subscription);
    let audience: Audience | undefined;

    function leave(): IteratorReturnResult<undefined> {
      if (audience && --audience.size === 0) audiences.delete(name);
      audience = undefined;
      return { done: true, value: undefined };
    }

    function resultOf(delivery: object) {
      const result =
        audience?.results.get(delivery) ?? execute({ ...subscription, rootValue: delivery });
      if (audience && audience.size > 1) audience.results.set(delivery, result);
      return result;
    }

    return {
      [Symbol.asyncIterator]() {
        return this;
      },
      async next() {
        // No sooner: Yoga neither reads nor ends a subscription whose client accepts no stream.
        audience ??= join(name);
        try {
          const { done, value } = await source.next();
          return done ? leave() : { done: false, value: await resultOf(value as object) };
        } catch (error) {
          leave();
          throw error;
        }
      },
      async return() {
        await source.return?.();
        return leave();
      },
    };
  }

  return {
    onSubscribe({ args: subscription, subscribeFn, setSubscribeFn }) {
      setSubscribeFn(async () => {
        const source = await createSourceEventStream(subscription);
        if (isAsyncIterable(source)) return resultsOf(source[Symbol.asyncIterator](), subscription);
        // With bad variables nothing has run. Yoga gives those the same code and status as in a query.
        return source.errors?.[0]?.path ? source : subscribeFn(subscription);
      });
    },
  };
}

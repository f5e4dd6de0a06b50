import type { DocumentNode } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { enforceLimit } from '../../../lib/limits.js';
import { pace } from '../../../lib/pace.js';
import { Refusal } from '../../../lib/refusal.js';
import { Batch } from '../batch.js';
import type { Caller, Context } from '../context.js';
import { refusalError } from './errors.js';
import { checkFieldCount, checkQueryText } from './query-size.js';

/** Yoga answers a list of operations. This runs them in order, and within one request's limits. */
export function useBatches(maxAnswerBytes: number): Plugin<Context, { caller: Caller }> {
  return {
    onRequestParse: ({ serverContext: { caller } }) => ({
      onRequestParseDone({ requestParserResult: operations }) {
        if (!Array.isArray(operations)) return;
        const { length } = operations;
        if (length === 0) throw new Refusal('BAD_INPUT', 'The batch has no operations.');
        enforceLimit('batchOperations', length, `The batch has ${length} operations`);
        caller.batch = new Batch(maxAnswerBytes);
      },
    }),
    instrumentation: {
      operation({ context: { caller } }, run) {
        if (!caller.batch) return run();
        return caller.batch.inTurn(async () => {
          await pace();
          await run();
        });
      },
    },
    // Not in the parser, whose documents and refusals are cached for other requests.
    onParse({ context: { caller }, params: { source } }) {
      const { batch } = caller;
      if (!batch) return;
      // Refuses before any more text is read, once the batch has had its tokens.
      batch.spend('queryTokens', 0, 'The queries are too long');
      checkQueryText(source, batch.spend);
    },
    onValidate({ context: { caller }, params }) {
      if (caller.batch) checkFieldCount(params.documentAST as DocumentNode, caller.batch.spend);
    },
    onSubscribe({ args, setResultAndStopExecution }) {
      if (!args.contextValue.caller.batch) return;
      const problem = 'A subscription cannot be in a batch. Send it in a request of its own.';
      setResultAndStopExecution({ errors: [refusalError(new Refusal('BAD_INPUT', problem))] });
    },
  };
}

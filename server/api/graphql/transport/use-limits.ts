import {
  getOperationAST,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { Refusal } from '../../../lib/refusal.js';
import type { Context } from '../context.js';
import { refusalError } from './errors.js';
import { withinBudget } from './metered-fields.js';
import {
  checkDepthAndCost,
  checkFieldCount,
  checkQueryText,
  withoutCostlyLocations,
} from './query-size.js';
import { checkVariables } from './variables.js';

interface Operation {
  args: ExecutionArgs & { contextValue: Context };
  setResultAndStopExecution: (result: ExecutionResult) => void;
}

/** Refuses an operation that is too large, on every transport, before any of it runs. */
export function useLimits(): Plugin<Context> {
  async function checkOperation({ args, setResultAndStopExecution }: Operation): Promise<void> {
    const operation = getOperationAST(args.document, args.operationName);
    try {
      if (!operation) return;
      args.variableValues = await checkVariables(args, operation);
      checkDepthAndCost(
        args.schema,
        args.document,
        operation,
        args.variableValues ?? {},
        args.contextValue.caller.batch?.spend,
      );
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      setResultAndStopExecution({ errors: [refusalError(error)] });
    }
  }

  return {
    onParse({ parseFn, setParseFn }) {
      setParseFn((source: string, options) => {
        try {
          checkQueryText(source);
          const document: DocumentNode = parseFn(source, options);
          checkFieldCount(document);
          return withoutCostlyLocations(document);
        } catch (error) {
          throw error instanceof Refusal ? refusalError(error) : error;
        }
      });
    },
    onExecute(operation) {
      const { args, executeFn, setExecuteFn } = operation;
      setExecuteFn((given) => withinBudget(args.contextValue.answer, executeFn(given)));
      return checkOperation(operation);
    },
    onSubscribe: checkOperation,
  };
}

import { getOperationAST, Kind } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Context } from './context.js';

/** Has every figure include the errors that were acknowledged before the operation began. */
export function useSettledTallies(): Plugin<Context> {
  return {
    onExecute({ args: { document, operationName, contextValue } }) {
      const fields = getOperationAST(document, operationName)?.selectionSet.selections ?? [];
      const onlyReports = fields.every(
        (one) => one.kind === Kind.FIELD && one.name.value === 'reportErrors',
      );
      return onlyReports || !contextValue.principal ? undefined : contextValue.database.settle();
    },
  };
}

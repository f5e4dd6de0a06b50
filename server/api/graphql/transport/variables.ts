import { coerceInputValue, Kind, visit, type ExecutionArgs, type GraphQLInputType } from 'graphql';
import type { ErrorInput } from '../../../engine/event/error-input.js';
import { enforceLimit, LIMITS } from '../../../lib/limits.js';
import { mapPaced } from '../../../lib/pace.js';
import type { Context } from '../context.js';

/** Fewer values are checked in a few milliseconds. */
const FEW_VALUES = 10_000;

/** Counts the values in one, and stops soon after `most`. It refuses one that is nested too deeply. */
function countValues(value: unknown, most: number, depth = 1): number {
  if (typeof value !== 'object' || value === null) return 1;
  enforceLimit('nesting', depth, 'A variable is nested too deeply');
  let count = 1;
  for (const child of Array.isArray(value) ? (value as unknown[]) : Object.values(value)) {
    if ((count += countValues(child, most - count, depth + 1)) > most) break;
  }
  return count;
}

function enforceSize(value: unknown, subject: string, depth?: number): void {
  const count = countValues(value, LIMITS.variableValues, depth);
  enforceLimit('variableValues', count, `${subject} too many values`);
}

/**
 * GraphQL checks all variables in one go. So the errors of a large batch are checked here, a few at a
 * time, and it is left only those that it must refuse. Gives the variables for it.
 */
export async function checkVariables({
  schema,
  document,
  variableValues,
  contextValue,
}: ExecutionArgs & { contextValue: Context }): Promise<ExecutionArgs['variableValues']> {
  if (countValues(variableValues, FEW_VALUES) <= FEW_VALUES) return variableValues;
  const left = { ...variableValues };
  const type = schema.getType('ErrorInput') as GraphQLInputType;
  for (const name of namesOfBatches(document)) {
    const errors = left[name];
    if (!Array.isArray(errors)) continue;
    enforceLimit('batchSize', errors.length, `The request has ${errors.length} errors`);
    const checked = await mapPaced(errors as unknown[], (error, at) => {
      enforceSize(error, `errors[${at}] has`, 3);
      try {
        return error === null ? undefined : (coerceInputValue(error, type) as ErrorInput);
      } catch {
        return undefined;
      }
    });
    const firstBad = checked.indexOf(undefined);
    left[name] = errors.map((error: unknown, at) => (at === firstBad ? error : {}));
    contextValue.checkedErrors.set(
      name,
      checked.filter((error) => error !== undefined),
    );
  }
  enforceSize(left, 'The variables have');
  return left;
}

/** The variables that are given to `reportErrors` as its errors, and to nothing else. */
function namesOfBatches(document: ExecutionArgs['document']): string[] {
  const [batches, others] = [new Set<string>(), new Set<string>()];
  visit(document, {
    VariableDefinition: () => false,
    Field({ name, arguments: given }) {
      const errors = given?.find((one) => one.name.value === 'errors')?.value;
      if (name.value !== 'reportErrors' || errors?.kind !== Kind.VARIABLE) return undefined;
      batches.add(errors.name.value);
      return false;
    },
    Variable: ({ name }) => void others.add(name.value),
  });
  return [...batches].filter((name) => !others.has(name));
}

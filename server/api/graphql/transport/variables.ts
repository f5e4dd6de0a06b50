import {
  coerceInputValue,
  isInputType,
  GraphQLNonNull,
  typeFromAST,
  visit,
  type ExecutionArgs,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type OperationDefinitionNode,
} from 'graphql';
import type { ErrorInput } from '../../../engine/event/error-input.js';
import { truncate } from '../../../engine/event/text.js';
import { enforceLimit, LIMITS } from '../../../lib/limits.js';
import { mapPaced } from '../../../lib/pace.js';
import { Refusal } from '../../../lib/refusal.js';
import { runningTotals } from '../batch.js';
import type { Context } from '../context.js';

/** Less is checked in a few milliseconds, even where each fault quotes all of it. */
const LITTLE = { values: 2000, characters: 50_000 };
const LONGEST_PROBLEM = 500;

type Size = typeof LITTLE;

/** It stops soon after `mostValues`, and refuses a value that is nested too deeply. */
function sizeOf(
  value: unknown,
  mostValues: number,
  depth = 1,
  size = { values: 0, characters: 0 },
): Size {
  size.values += 1;
  size.characters += typeof value === 'string' ? value.length : 8;
  if (typeof value !== 'object' || value === null) return size;
  enforceLimit('nesting', depth, 'A variable is nested too deeply');
  const isList = Array.isArray(value);
  for (const name of isList ? value.keys() : Object.keys(value)) {
    if (!isList) size.characters += String(name).length;
    if (sizeOf(Reflect.get(value, name), mostValues, depth + 1, size).values > mostValues) break;
  }
  return size;
}

/** As GraphQL does it, but it stops at the first fault, and quotes nothing. */
function coerce(value: unknown, type: GraphQLInputType, name: string): unknown {
  return coerceInputValue(value, type, (path, _value, { message }) => {
    const place = path
      .map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`))
      .join('');
    const problem = truncate(`"${name}${place}"; ${message}`, LONGEST_PROBLEM, '…');
    throw new Refusal('BAD_INPUT', `A variable got an invalid value at ${problem}`);
  });
}

/**
 * GraphQL checks all variables in one go. So large ones are checked here first, and the errors of a
 * batch a few at a time. Gives the variables for GraphQL, with stand-ins for those errors.
 */
export async function checkVariables(
  { schema, document, variableValues, contextValue }: ExecutionArgs & { contextValue: Context },
  operation: OperationDefinitionNode,
): Promise<ExecutionArgs['variableValues']> {
  const { batch } = contextValue.caller;
  const whole = sizeOf(variableValues, LITTLE.values);
  if (!batch && whole.characters < LIMITS.variableRepeats / LIMITS.queryFields)
    return variableValues;
  const isLittle = whole.values <= LITTLE.values && whole.characters <= LITTLE.characters;
  const uses = usesIn(document);
  const left = { ...variableValues };
  const spend = batch?.spend ?? runningTotals();
  for (const definition of operation.variableDefinitions ?? []) {
    const name = definition.variable.name.value;
    const [value, type] = [left[name], typeFromAST(schema, definition.type)];
    if (value === undefined || !isInputType(type)) continue;
    const { times = 1, isBatch = false } = uses.get(name) ?? {};
    if (isBatch && times === 1 && Array.isArray(value) && !isLittle) {
      enforceLimit('batchSize', value.length, `The request has ${value.length} errors`);
      const errorType = schema.getType('ErrorInput') as GraphQLInputObjectType;
      const checked = await mapPaced(value as unknown[], (error, at) => {
        const subject = `${name}[${at}]`;
        const size = sizeOf(error, LIMITS.variableValues, 3);
        enforceLimit('variableValues', size.values, `${subject} has too many values`);
        return coerce(error, new GraphQLNonNull(errorType), subject) as ErrorInput;
      });
      contextValue.checkedErrors.set(name, checked);
      left[name] = checked.map(() => ({}));
      continue;
    }
    const size = sizeOf(value, LIMITS.variableValues, 2);
    spend('variableValues', size.values, 'The variables have too many values');
    const repeated = (times - 1) * size.characters;
    spend('variableRepeats', repeated, 'The query uses large variables too often');
    if (!isLittle) coerce(value, type, name);
  }
  return left;
}

/** How often each variable is used, and whether as the errors of `reportErrors`. */
function usesIn(document: ExecutionArgs['document']) {
  const uses = new Map<string, { times: number; isBatch: boolean }>();
  const batches = new Set<unknown>();
  visit(document, {
    VariableDefinition: () => false,
    Field({ name, arguments: given }) {
      if (name.value === 'reportErrors')
        batches.add(given?.find((one) => one.name.value === 'errors')?.value);
    },
    Variable(node) {
      const times = (uses.get(node.name.value)?.times ?? 0) + 1;
      uses.set(node.name.value, { times, isBatch: batches.has(node) });
    },
  });
  return uses;
}

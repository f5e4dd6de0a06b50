// Every field pays its part of the answer's budget, those of introspection too.
import {
  defaultFieldResolver,
  getNamedType,
  isLeafType,
  isObjectType,
  Kind,
  type ExecutionResult,
  type FieldNode,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type SelectionSetNode,
} from 'graphql';
import { isRecord } from '../../../engine/event/json.js';
import { AnswerBudget, VALUES_PER_TURN } from '../answer-budget.js';
import { refusalError } from './errors.js';

/** Its punctuation, and at least what a small value takes. */
const BYTES_PER_FIELD = 16;
/** Holding an object costs far more than writing it. */
const BYTES_PER_OBJECT = 48;
const NEEDS_ESCAPES = /[^ -~]/;

interface Shape {
  fields: number;
  bytes: number;
}

/** The types of introspection belong to no one schema, and must be wrapped only once. */
const metered = new WeakSet<object>();
const shapes = new WeakMap<readonly FieldNode[], Shape>();

export function meterFields(schema: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || metered.has(type)) continue;
    metered.add(type);
    for (const field of Object.values(type.getFields())) {
      const { resolve = defaultFieldResolver } = field;
      const pay = isLeafType(getNamedType(field.type)) ? payForLeaf : payForObjects;
      field.resolve = (parent, args, context: unknown, info) => {
        const answer = isRecord(context) && context['answer'];
        if (!(answer instanceof AnswerBudget)) return resolve(parent, args, context, info);
        if (answer.isSpent) return answer.never;
        const value = resolve(parent, args, context, info);
        return value instanceof Promise
          ? value.then((ready: unknown) => pay(ready, answer, info))
          : pay(value, answer, info);
      };
    }
  }
  return schema;
}

/** Gives the refusal in place of an answer that has become too large. */
export function withinBudget<Result>(
  answer: AnswerBudget,
  result: Result | Promise<Result>,
): Promise<Result | ExecutionResult> {
  const refused = answer.refused.then((refusal) => ({
    data: null,
    errors: [refusalError(refusal)],
  }));
  return Promise.race([result, refused]).then((first) => (answer.isSpent ? refused : first));
}

function payForLeaf(value: unknown, answer: AnswerBudget): unknown {
  if (typeof value === 'string' && !NEEDS_ESCAPES.test(value)) answer.spend(value.length);
  else if (typeof value === 'string' || (typeof value === 'object' && !(value instanceof Date)))
    answer.spend(Buffer.byteLength(JSON.stringify(value)));
  return value;
}

/** Their fields are paid for before any is resolved. */
function payForObjects(value: unknown, answer: AnswerBudget, info: GraphQLResolveInfo): unknown {
  if (value === null || value === undefined) return value;
  const { fields, bytes } = shapeOf(info);
  const items: unknown[] = Array.isArray(value) ? value : [value];
  answer.spend(items.length * (bytes + BYTES_PER_OBJECT));
  // An item that fails while it waits must not be taken for unhandled.
  for (const item of items) if (item instanceof Promise) item.catch(() => undefined);
  if (answer.isSpent) return answer.never;
  const inTurn = (part: unknown, values: number) =>
    answer.turnFor(values)?.then(() => part) ?? part;
  if (!Array.isArray(value) || items.length * fields <= VALUES_PER_TURN)
    return inTurn(value, items.length * fields);
  return items.map((item) => inTurn(item, fields));
}

function shapeOf({ fieldNodes, fragments }: GraphQLResolveInfo): Shape {
  const known = shapes.get(fieldNodes);
  if (known) return known;
  const names = new Set<string>();
  const sets = new Set<SelectionSetNode | undefined>(fieldNodes.map((node) => node.selectionSet));
  for (const set of sets) {
    for (const one of set?.selections ?? []) {
      if (one.kind === Kind.FIELD) names.add((one.alias ?? one.name).value);
      else if (one.kind === Kind.INLINE_FRAGMENT) sets.add(one.selectionSet);
      else sets.add(fragments[one.name.value]?.selectionSet);
    }
  }
  const shape = {
    fields: names.size,
    bytes: [...names].join('').length + names.size * BYTES_PER_FIELD,
  };
  shapes.set(fieldNodes, shape);
  return shape;
}

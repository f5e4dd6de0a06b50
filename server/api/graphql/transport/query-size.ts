import {
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  Lexer,
  Source,
  TokenKind,
  valueFromASTUntyped,
  visit,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';
import { enforceLimit, LIMITS } from '../../../lib/limits.js';
import type { Spend } from '../batch.js';
import { DEFAULT_PAGE_SIZE } from '../types/connection.js';
import { bucketCost } from '../types/groups/buckets.js';

const LOCATED = { characters: 50_000, lines: 1000 };
const COST_OF_A_FIELD = 5;
/** Each reads a week of a project, so a request may have only a few. */
const COST_OF_AN_ALERT_PREVIEW = 10_000;
const OPENERS = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L, TokenKind.PAREN_L]);
const CLOSERS = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R, TokenKind.PAREN_R]);

/** Runs before the parser, which recurses and builds the whole tree. */
export function checkQueryText(text: string | Source, spend: Spend = enforceLimit): void {
  const lexer = new Lexer(typeof text === 'string' ? new Source(text) : text);
  let depth = 0;
  let tokens = 0;
  try {
    while (tokens <= LIMITS.queryTokens && lexer.advance().kind !== TokenKind.EOF) {
      tokens += 1;
      if (OPENERS.has(lexer.token.kind)) depth += 1;
      if (CLOSERS.has(lexer.token.kind)) depth -= 1;
      enforceLimit('nesting', depth, 'The query is nested too deeply');
    }
  } finally {
    // Text that turns out to be malformed has been read all the same.
    spend('queryTokens', tokens, 'The query is too long: pass large values as variables');
  }
}

/** Kept for as long as the document is, which may lose the locations that these are counted from. */
const fieldCounts = new WeakMap<DocumentNode, ReturnType<typeof countFields>>();

/** Runs before validation, which takes time with the square of the fields. */
export function checkFieldCount(document: DocumentNode, spend: Spend = enforceLimit): void {
  const { fields, repeats } = fieldCounts.get(document) ?? countFields(document);
  fieldCounts.set(document, { fields, repeats });
  spend('queryFields', fields, `The query has ${fields} fields`);
  spend('queryRepeats', repeats, 'The query repeats a field too often: give each an alias');
}

function countFields(document: DocumentNode) {
  let fields = 0;
  const count = () => void (fields += 1);
  // Fields of one name are compared in pairs, with their arguments.
  const byName = new Map<string, { times: number; length: number }>();
  function countField({ alias, name, arguments: given = [] }: FieldNode): void {
    const { times = 0, length = 0 } = byName.get((alias ?? name).value) ?? {};
    const own = (given.at(-1)?.loc?.end ?? 0) - (given[0]?.loc?.start ?? 0) + COST_OF_A_FIELD;
    byName.set((alias ?? name).value, { times: times + 1, length: length + own });
    count();
  }
  visit(document, { Field: countField, FragmentSpread: count, InlineFragment: count });
  let repeats = 0;
  for (const { times, length } of byName.values()) repeats += (times - 1) * length;
  return { fields, repeats };
}

/** Each error's line is found by reading the text from its start, so a long query's errors name none. */
export function withoutCostlyLocations(document: DocumentNode): DocumentNode {
  const { end = 0, endToken } = document.loc ?? {};
  if (end > LOCATED.characters || (endToken?.line ?? 0) > LOCATED.lines)
    visit(document, { enter: (node) => void Reflect.deleteProperty(node, 'loc') });
  return document;
}

interface Size {
  depth: number;
  cost: number;
  /** Errors reported, under all aliases. */
  errors: number;
}

/** The cost is the most objects that the operation could load, going by its page sizes. */
export function checkDepthAndCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Record<string, unknown>,
  spend: Spend = enforceLimit,
): void {
  const defaults = (operation.variableDefinitions ?? []).map(
    ({ variable, defaultValue }) =>
      [variable.name.value, defaultValue && valueFromASTUntyped(defaultValue)] as const,
  );
  const variables = { ...Object.fromEntries(defaults), ...given };
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION)
      fragments.set(definition.name.value, definition);
  }
  // Fragments that spread each other twice would otherwise take exponential time.
  const measured = new Map<SelectionSetNode, Size>();

  function measureSet(set: SelectionSetNode, type: GraphQLNamedType | null | undefined): Size {
    let size = measured.get(set);
    if (!size) {
      const sizes = set.selections.map((selection) => measure(selection, type));
      size = {
        depth: Math.max(...sizes.map(({ depth }) => depth)),
        cost: sizes.reduce((sum, { cost }) => sum + cost, 0),
        errors: sizes.reduce((sum, { errors }) => sum + errors, 0),
      };
      measured.set(set, size);
    }
    return size;
  }

  function measure(selection: SelectionNode, type: GraphQLNamedType | null | undefined): Size {
    if (selection.kind !== Kind.FIELD) {
      const fragment =
        selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value);
      if (!fragment) return { depth: 0, cost: 0, errors: 0 };
      const condition = fragment.typeCondition?.name.value;
      return measureSet(fragment.selectionSet, condition ? schema.getType(condition) : type);
    }
    const field =
      isObjectType(type) || isInterfaceType(type)
        ? type.getFields()[selection.name.value]
        : undefined;
    // Scalars come with their object. Introspection is bounded by the size of its answer.
    if (!field || !selection.selectionSet) return { depth: 1, cost: 0, errors: 0 };
    const below = measureSet(selection.selectionSet, getNamedType(field.type));
    const reported =
      field.name === 'reportErrors' ? argumentOf(selection, 'errors', variables) : [];
    return {
      errors: [reported].flat().length,
      depth: below.depth + 1,
      cost: itemsOf(selection, field, variables) * (below.cost + 1),
    };
  }

  const { depth, cost, errors } = measureSet(
    operation.selectionSet,
    schema.getRootType(operation.operation),
  );
  spend('batchSize', errors, `The request has ${errors} errors`);
  enforceLimit('queryDepth', depth, `The query is ${depth} fields deep`);
  spend('queryCost', cost, `The query could load ${cost} objects: ask for smaller pages`);
}

function itemsOf(
  node: FieldNode,
  field: GraphQLField<unknown, unknown>,
  variables: Record<string, unknown>,
): number {
  if (field.name === 'frequency') return bucketCost((name) => argumentOf(node, name, variables));
  if (field.name === 'alertPreview') return COST_OF_AN_ALERT_PREVIEW;
  const ids = argumentOf(node, 'ids', variables);
  if (field.name === 'nodes' && Array.isArray(ids)) return ids.length;
  // Without `first` it is no page: a preview's `last` says how many errors to try.
  if (!field.args.some(({ name }) => name === 'first')) return 1;
  const sizeArgs = field.args.filter(({ name }) => name === 'first' || name === 'last');
  const given = sizeArgs.map(({ name }) => argumentOf(node, name, variables)).filter(isNumber);
  const sizes =
    given.length > 0 ? given : sizeArgs.map(({ defaultValue }) => defaultValue).filter(isNumber);
  // A page that is too large is left for its resolver to refuse, which says so more clearly.
  return sizes.length > 0 ? Math.min(Math.max(...sizes, 1), LIMITS.pageSize) : DEFAULT_PAGE_SIZE;
}

const isNumber = (value: unknown) => typeof value === 'number';

function argumentOf(node: FieldNode, name: string, variables: Record<string, unknown>): unknown {
  const written = node.arguments?.find((candidate) => candidate.name.value === name);
  return written && valueFromASTUntyped(written.value, variables);
}

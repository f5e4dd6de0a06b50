import type { ArgBuilder, ObjectRef } from '@pothos/core';
import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../../lib/cursor.js';
import { enforceLimit } from '../../../lib/limits.js';
import { Refusal } from '../../../lib/refusal.js';
import type { Direction, Paging } from '../../../store/db/paging.js';
import { builder, type SchemaTypes } from '../builder.js';

export type Types = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;

export const DEFAULT_PAGE_SIZE = 50;

interface Edge<Item> {
  cursor: string;
  node: Item;
}

export interface Page<Item> {
  edges: Edge<Item>[];
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  totalCount(): Promise<number>;
}

const PageInfo = builder.objectRef<Page<unknown>>('PageInfo').implement({
  description: 'Where a page lies in its list.',
  fields: (t) => ({
    hasNextPage: t.exposeBoolean('hasNextPage', {
      description: 'Whether more items follow. Going backward: whether `before` was given.',
    }),
    hasPreviousPage: t.exposeBoolean('hasPreviousPage', {
      description: 'Whether `after` was given. Going backward: whether more items come before.',
    }),
    startCursor: t.string({
      nullable: true,
      description: 'Pass it as `before` to get the page before.',
      resolve: ({ edges }) => edges[0]?.cursor,
    }),
    endCursor: t.string({
      nullable: true,
      description: 'Pass it as `after` to get the next page.',
      resolve: ({ edges }) => edges.at(-1)?.cursor,
    }),
  }),
});

type NodeRef<Item> = ObjectRef<Types, Item | number, Item> | ObjectRef<Types, Item>;

export function edgeType<Item, Extra = object>(node: NodeRef<Item>, plural: string) {
  return builder.objectRef<Edge<Item> & Extra>(`${node.name}Edge`).implement({
    description: `A place in a list of ${plural}.`,
    fields: (t) => ({
      cursor: t.string({
        description: 'Pass it as `after` to go on from here.',
        resolve: ({ cursor }) => cursor,
      }),
      node: t.field({
        type: node,
        description: 'The item.',
        // TypeScript cannot work out Pothos's resolver type for a generic item.
        resolve: (place) => place.node as never,
      }),
    }),
  });
}

/** Defines a Relay connection. */
export function connectionType<Item, Extra = object, EdgeExtra = object>(
  node: NodeRef<Item>,
  plural: string,
  edge = edgeType<Item, EdgeExtra>(node, plural),
) {
  return builder
    .objectRef<Page<Item> & { edges: EdgeExtra[] } & Extra>(`${node.name}Connection`)
    .implement({
      description: `A page of ${plural}.`,
      fields: (t) => ({
        edges: t.field({
          type: [edge],
          description: 'The items with their cursors.',
          resolve: ({ edges }) => edges as (Edge<Item> & EdgeExtra)[],
        }),
        nodes: t.field({
          type: [node],
          description: 'The items.',
          resolve: ({ edges }) => edges.map((place) => place.node),
        }),
        pageInfo: t.field({
          type: PageInfo,
          description: 'Where the page lies.',
          resolve: (page) => page,
        }),
        totalCount: t.field({
          type: 'Count',
          description: 'How many there are on all pages.',
          resolve: (page) => page.totalCount(),
        }),
      }),
    });
}

export function firstArg(arg: ArgBuilder<Types>) {
  return arg.int({
    description: `How many to return: ${DEFAULT_PAGE_SIZE} by default, 1,000 at most.`,
  });
}

export function pageArgs(arg: ArgBuilder<Types>) {
  return {
    first: firstArg(arg),
    after: arg.string({ description: 'The cursor to go on from.' }),
    last: arg.int({ description: 'As `first`, to page backward.' }),
    before: arg.string({
      description: 'The cursor to go back from. With `last` alone, it starts at the end.',
    }),
  };
}

export interface PageArgs {
  first?: number | null;
  after?: string | null;
  last?: number | null;
  before?: string | null;
}

export function pageSize(first: number | null | undefined, name = 'first'): number {
  const size = first ?? DEFAULT_PAGE_SIZE;
  if (size < 0) throw new Refusal('BAD_INPUT', `${name}: must not be negative.`);
  enforceLimit('pageSize', size, `${size} items were asked for`);
  return size;
}

const LAST_TIME = Date.UTC(9999, 0);
const place = z.tuple([z.int().min(0).max(LAST_TIME), z.int().min(0)]);

/** Keyset paging: a cursor holds an item's sort value and id, so new items never shift a page. */
export function keyset<Item extends { id: number }>(
  kind: string,
  sortValue: (item: Item) => number,
  { first, after, last, before }: PageArgs,
  direction: Direction = 'DESC',
) {
  const isBackward = typeof last === 'number' || !!before;
  if (isBackward && (typeof first === 'number' || after))
    throw new Refusal(
      'BAD_INPUT',
      'Page one way at a time: with first and after, or with last and before.',
    );
  const size = isBackward ? pageSize(last, 'last') : pageSize(first);
  const cursor = isBackward ? before : after;
  const paging: Paging = {
    direction: isBackward === (direction === 'ASC') ? 'DESC' : 'ASC',
    after: cursor ? decodeCursor(kind, cursor, place, isBackward ? 'before' : 'after') : undefined,
    // One more than the page, to learn whether another follows.
    take: size + 1,
  };
  /** Takes the items in the order of `paging`. */
  function page(items: Item[], totalCount: () => Promise<number>): Page<Item> {
    const edges = items
      .slice(0, size)
      .map((node) => ({ node, cursor: encodeCursor(kind, [sortValue(node), node.id]) }));
    const hasMore = items.length > size;
    return {
      edges: isBackward ? edges.reverse() : edges,
      hasNextPage: isBackward ? !!cursor : hasMore,
      hasPreviousPage: isBackward ? hasMore : !!cursor,
      // A first page with room to spare is the whole list, and a filter can be slow to run again.
      totalCount: cursor || hasMore ? totalCount : async () => items.length,
    };
  }
  return { paging, page };
}

/** Runs one query for a whole batch of pages, and only if one of them is asked for its total. */
export function sharedTotals(count: () => Promise<Map<number, number>>) {
  let totals: Promise<Map<number, number>> | undefined;
  return (id: number) => async () => (await (totals ??= count())).get(id) ?? 0;
}

import type { ObjectRef } from '@pothos/core';
import { z } from 'zod';
import { LIMITS } from '../../../../lib/limits.js';
import { validate } from '../../../../lib/validate.js';
import type { KeyOwners } from '../../../../store/keys/key-owner.js';
import type {
  BucketCount,
  Facet,
  FacetValue,
} from '../../../../store/occurrences/occurrence-reader.js';
import { CALLER_FACET } from '../../../../store/tallies/facets.js';
import { builder, UNCACHED } from '../../builder.js';
import type { Context } from '../../context.js';
import { firstArg, pageSize, type Types } from '../connection.js';
import { ProjectType } from '../projects/project.js';
import { GroupType } from '../refs.js';
import { bucketsOf } from './buckets.js';
import { AffectedUser } from './group.js';

const valueCount = z.int().min(0).max(100);
const facetNames = z.array(z.string()).max(LIMITS.pageSize).nullish();

const BucketSizeType = builder.enumType('BucketSize', {
  description: 'The width of the buckets of a chart. They are aligned in UTC.',
  values: {
    MINUTE: { description: '60 of them by default.' },
    HOUR: { description: '24 of them by default.' },
    DAY: { description: '30 of them by default.' },
    WEEK: { description: 'From Monday; 12 of them by default.' },
  },
});

const BucketType = builder.objectRef<BucketCount>('Bucket').implement({
  description: 'One stretch of time in a chart.',
  fields: (t) => ({
    start: t.expose('start', { type: 'DateTime', description: 'When it starts.' }),
    count: t.expose('count', { type: 'Count', description: 'How many errors happened in it.' }),
  }),
});

const FacetValueType = builder.objectRef<FacetValue>('FacetValue').implement({
  description: 'One value of a facet.',
  fields: (t) => ({
    value: t.exposeString('value', { description: 'The value, as text.' }),
    count: t.expose('count', { type: 'Count', description: 'How many errors had it.' }),
    share: t.exposeFloat('share', { description: 'Their share of all the errors, from 0 to 1.' }),
  }),
});

const FacetType = builder.objectRef<Facet>('Facet').implement({
  description: 'A field of errors, and the values that it had most often.',
  fields: (t) => ({
    name: t.exposeString('name', {
      description:
        '`app`, `release`, `environment`, `level`, `groupedUrl`, `tags.NAME` or `metadata.PATH`; `sheaf.caller` only where it is asked for.',
    }),
    count: t.expose('count', { type: 'Count', description: 'How many errors had the field.' }),
    share: t.exposeFloat('share', { description: 'Their share of all the errors, from 0 to 1.' }),
    values: t.expose('values', { type: [FacetValueType], description: 'The most common first.' }),
    otherCount: t.expose('otherCount', {
      type: 'Count',
      description: 'How many errors had the field and are not counted in `values`.',
    }),
    isExact: t.exposeBoolean('isExact', {
      description: 'False where the limits on tallies were passed. Counts are then lower bounds.',
    }),
  }),
});

/** A project may have been reached without a wait for its tallies, as from the list. A group has not. */
async function withTallies({ database, tallyWaits }: Context, { column, ids }: KeyOwners) {
  if (column === 'projectId') await tallyWaits.current(ids);
  return database.occurrences;
}

function addInsight<Shape extends { id: number }, Parent extends { id: number }>(
  type: ObjectRef<Types, Shape | number, Parent>,
  column: KeyOwners['column'],
): void {
  builder.objectFields(type, (t) => ({
    frequency: t.loadableList({
      type: BucketType,
      description: 'Its errors over time, oldest first, in whole buckets, empty ones included.',
      args: {
        bucket: t.arg({ type: BucketSizeType, defaultValue: 'HOUR', description: 'Their width.' }),
        since: t.arg({ type: 'DateTime', description: 'A time in the first bucket.' }),
        until: t.arg({ type: 'DateTime', description: 'The end, not included; now by default.' }),
      },
      byPath: true,
      loaderOptions: UNCACHED,
      load: async (ids: number[], context, args) =>
        (await withTallies(context, { column, ids })).frequency({ column, ids }, bucketsOf(args)),
      resolve: ({ id }) => id,
    }),
    facets: t.loadableList({
      type: FacetType,
      description: 'What its errors have in common. The facet with the most common value is first.',
      args: {
        names: t.arg.stringList({ description: 'Only these facets, such as `metadata.feature`.' }),
        first: firstArg(t.arg),
        valuesPerFacet: t.arg.int({ description: 'How many values: 5 by default, 100 at most.' }),
      },
      byPath: true,
      loaderOptions: UNCACHED,
      async load(ids: number[], context, { names, first, valuesPerFacet }) {
        const request = {
          names: validate(facetNames, names, 'names'),
          mostFacets: pageSize(first),
          mostValues: validate(valueCount, valuesPerFacet ?? 5, 'valuesPerFacet'),
        };
        const owners = { column, ids };
        return (await withTallies(context, owners)).facets(owners, request);
      },
      resolve: ({ id }) => id,
    }),
  }));
}

addInsight(GroupType, 'groupId');
addInsight(ProjectType, 'projectId');

builder.objectField(GroupType, 'callers', (t) =>
  t.loadable({
    type: FacetType,
    nullable: true,
    description:
      'What called the code that failed, the most common first. Null if no caller is known.',
    args: { first: firstArg(t.arg) },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }, { first }) {
      const request = { names: [CALLER_FACET], mostFacets: 1, mostValues: pageSize(first) };
      const facets = await database.occurrences.facets({ column: 'groupId', ids }, request);
      return facets.map(([callers]) => callers ?? null);
    },
    resolve: ({ id }) => id,
  }),
);

builder.objectFields(ProjectType, (t) => ({
  userCount: t.loadable({
    type: 'Count',
    description: 'How many distinct users its errors affected.',
    loaderOptions: UNCACHED,
    load: async (ids: number[], context) =>
      (await withTallies(context, { column: 'projectId', ids })).countUsers(ids),
    resolve: ({ id }) => id,
  }),
  users: t.loadableList({
    type: AffectedUser,
    description: 'The users that its errors affected most.',
    args: { first: firstArg(t.arg) },
    byPath: true,
    loaderOptions: UNCACHED,
    load: async (ids: number[], context, { first }) =>
      (await withTallies(context, { column: 'projectId', ids })).users(ids, pageSize(first)),
    resolve: ({ id }) => id,
  }),
}));

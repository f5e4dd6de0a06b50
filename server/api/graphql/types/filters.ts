import type { InputFieldBuilder } from '@pothos/core';
import { namedWord } from '../../../engine/event/search-words.js';
import { limitExceeded } from '../../../lib/limits.js';
import { Refusal } from '../../../lib/refusal.js';
import type { GroupFilter } from '../../../store/groups/group-filter.js';
import type { OccurrenceFilter } from '../../../store/occurrences/occurrence-filter.js';
import type { Principal } from '../../access/principal.js';
import { builder } from '../builder.js';
import type { Types } from './connection.js';
import { readPersonId } from './people/person-id.js';
import { LevelType, timeArgument } from './scalars.js';
import { withSearch } from './search-terms.js';

const MOST_TAG_FILTERS = 20;
const MOST_SEARCH_CHARACTERS = 500;

export const GroupStatusType = builder.enumType('GroupStatus', {
  description: 'Where a group stands in triage.',
  values: {
    OPEN: { description: 'It needs attention.' },
    RESOLVED: { description: 'It is believed to be fixed.' },
    MUTED: { description: 'It is known, and raises no alerts.' },
    ARCHIVED: { description: 'It is put away.' },
  } as const,
});

export const TagFilterInput = builder.inputType('TagFilter', {
  description: 'A tag with an exact value.',
  fields: (t) => ({
    name: t.string({ required: true, description: 'The name of the tag.' }),
    value: t.string({ required: true, description: 'Its value.' }),
  }),
});

function commonFields(t: InputFieldBuilder<Types, 'InputObject'>) {
  return {
    environment: t.string({ description: 'Seen in this environment.' }),
    release: t.string({ description: 'Seen in this release.' }),
    app: t.string({ description: 'Seen in this app.' }),
    groupedUrl: t.string({ description: 'Seen at this URL, as a rule grouped it.' }),
    tags: t.field({ type: [TagFilterInput], description: 'Seen with each of these tags.' }),
    since: t.field({ type: 'DateTime', description: 'Seen at or after this time.' }),
    until: t.field({ type: 'DateTime', description: 'Seen before this time.' }),
    search: t.string({
      description:
        'Words, ids, e-mails, routes and `name:value` terms, as a person types them. One error must have them all, and meet the other conditions.',
    }),
  };
}

export const GroupFilterInput = builder.inputType('GroupFilter', {
  description: 'Conditions on groups. All that are given must hold.',
  fields: (t) => ({
    status: t.field({ type: [GroupStatusType], description: 'The status is one of these.' }),
    assignee: t.id({
      description: 'It is assigned to the person with this id, or to `me`, `anybody` or `nobody`.',
    }),
    level: t.field({ type: [LevelType], description: 'The highest level is one of these.' }),
    text: t.string({
      description: 'Each word is in the title, culprit or first message of one key, in any case.',
    }),
    userId: t.string({ description: 'Seen by this user.' }),
    firstRelease: t.string({ description: 'New in this release.' }),
    regressedIn: t.string({ description: 'Reopened by an error of this release.' }),
    together: t.boolean({
      description:
        'Whether one error must meet all the conditions on errors. Otherwise each is tested apart.',
    }),
    ...commonFields(t),
  }),
});

export const OccurrenceFilterInput = builder.inputType('OccurrenceFilter', {
  description: 'Conditions on occurrences. All that are given must hold.',
  fields: (t) => ({
    level: t.field({ type: [LevelType], description: 'The level is one of these.' }),
    userId: t.string({ description: 'It happened to this user.' }),
    senderId: t.string({ description: "It has this `ErrorInput.id`, or Sentry's `event_id`." }),
    traceId: t.string({ description: 'It is of this distributed trace.' }),
    caller: t.string({ description: 'It has this caller, as `Group.callers` writes it.' }),
    ...commonFields(t),
  }),
});

type Filter = GroupFilter & OccurrenceFilter;

type Input = Omit<Filter, 'since' | 'until' | 'assignee'> & {
  assignee?: string | null;
  since?: unknown;
  until?: unknown;
  search?: string | null;
  traceId?: string | null;
};

function readAssignee(written: Input['assignee'], viewer: Principal | null): Filter['assignee'] {
  if (typeof written !== 'string') return undefined;
  if (written === 'anybody' || written === 'nobody') return written;
  return { id: readPersonId(written, viewer, 'filter.assignee') };
}

export function readFilter(input: Input | null | undefined, viewer: Principal | null): Filter {
  const { assignee, search, traceId, since, until, ...plain } = input ?? {};
  if (Math.max(plain.text?.length ?? 0, search?.length ?? 0) > MOST_SEARCH_CHARACTERS) {
    throw limitExceeded('filterText', MOST_SEARCH_CHARACTERS, 'The text to search for is too long');
  }
  const given: Filter = {
    ...plain,
    assignee: readAssignee(assignee, viewer),
    since: timeArgument(since, 'filter.since'),
    until: timeArgument(until, 'filter.until'),
    words: typeof traceId === 'string' ? [namedWord('trace', traceId)] : undefined,
  };
  const filter = search?.trim() ? { ...withSearch(given, search, viewer), together: true } : given;
  if ((filter.tags?.length ?? 0) > MOST_TAG_FILTERS) {
    throw limitExceeded('filterTags', MOST_TAG_FILTERS, 'The filter has too many tags');
  }
  return filter;
}

export function readOccurrenceFilter(
  input: Input | null | undefined,
  viewer: Principal | null,
): OccurrenceFilter {
  const {
    status,
    assignee,
    firstRelease,
    regressedIn,
    together: _together,
    ...filter
  } = readFilter(input, viewer);
  if (status ?? assignee ?? firstRelease ?? regressedIn)
    throw new Refusal(
      'BAD_INPUT',
      'The terms is:, assigned:, firstRelease: and regressed_in_release: find groups, not errors.',
    );
  return filter;
}

import type { InputFieldBuilder } from '@pothos/core';
import { limitExceeded } from '../../../lib/limits.js';
import type { GroupFilter } from '../../../store/groups/group-filter.js';
import type { OccurrenceFilter } from '../../../store/occurrences/occurrence-filter.js';
import { builder } from '../builder.js';
import type { Types } from './connection.js';
import { LevelType, timeArgument } from './scalars.js';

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

const TagFilterInput = builder.inputType('TagFilter', {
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
  };
}

export const GroupFilterInput = builder.inputType('GroupFilter', {
  description: 'Conditions on groups. All that are given must hold.',
  fields: (t) => ({
    status: t.field({ type: [GroupStatusType], description: 'The status is one of these.' }),
    level: t.field({ type: [LevelType], description: 'The highest level is one of these.' }),
    text: t.string({
      description: 'Each word is in the title, culprit or first message of one key, in any case.',
    }),
    userId: t.string({ description: 'Seen by this user.' }),
    ...commonFields(t),
  }),
});

export const OccurrenceFilterInput = builder.inputType('OccurrenceFilter', {
  description: 'Conditions on occurrences. All that are given must hold.',
  fields: (t) => ({
    level: t.field({ type: [LevelType], description: 'The level is one of these.' }),
    userId: t.string({ description: 'It happened to this user.' }),
    caller: t.string({ description: 'It has this caller, as `Group.callers` writes it.' }),
    ...commonFields(t),
  }),
});

type Filter = GroupFilter & OccurrenceFilter;

export function readFilter(
  input:
    (Omit<Filter, 'since' | 'until'> & { since?: unknown; until?: unknown }) | null | undefined,
): Filter {
  if ((input?.tags?.length ?? 0) > MOST_TAG_FILTERS) {
    throw limitExceeded('filterTags', MOST_TAG_FILTERS, 'The filter has too many tags');
  }
  if ((input?.text?.length ?? 0) > MOST_SEARCH_CHARACTERS) {
    throw limitExceeded('filterText', MOST_SEARCH_CHARACTERS, 'The text to search for is too long');
  }
  return {
    ...input,
    since: timeArgument(input?.since, 'filter.since'),
    until: timeArgument(input?.until, 'filter.until'),
  };
}

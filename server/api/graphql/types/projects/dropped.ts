import { listDrops, type DropHour, type DropReason } from '../../../../store/projects/drops.js';
import { HOUR_MS } from '../../../../store/tallies/hours.js';
import { builder, UNCACHED } from '../../builder.js';
import { bucketsOf } from '../groups/buckets.js';
import { RuleType } from '../rules/rule.js';
import { ProjectType } from './project.js';

const DropReasonType = builder.enumType('DropReason', {
  description: 'Why errors were not stored.',
  values: {
    RULE: { description: 'A rule dropped them.' },
    PLUGIN: { description: 'Another plugin dropped them.' },
    REFUSED: {
      description: 'They could not be read, or said nothing. An unreadable body counts as one.',
    },
    TOO_LARGE: {
      description: 'Their request passed a limit. A body that was not read counts as one.',
    },
    RATE_LIMITED: { description: 'They came too fast.' },
    UNAVAILABLE: {
      description: 'The server could not store them then. Only some senders try again.',
    },
    CLIENT_RATE_LIMITED: {
      description: 'Their SDK did not send them, as it had been told to slow down.',
    },
    CLIENT_OVERFLOWED: { description: "Their SDK's queue or cache was full." },
    CLIENT_FAILED: {
      description:
        'Their SDK failed to send them. Those that Sheaf refused count under its reason too.',
    },
    CLIENT_FILTERED: {
      description: "Their SDK's sample rate, `beforeSend` or filters left them out.",
    },
  } as const satisfies Record<DropReason, unknown>,
});

const DroppedType = builder.objectRef<DropHour>('Dropped').implement({
  description: 'The errors that were not stored in one hour, for one reason.',
  fields: (t) => ({
    hour: t.field({
      type: 'DateTime',
      description: 'The start of the hour in which they reached Sheaf.',
      resolve: ({ hour }) => new Date(hour * HOUR_MS),
    }),
    reason: t.expose('reason', { type: DropReasonType, description: 'Why.' }),
    rule: t.field({
      type: RuleType,
      nullable: true,
      description: 'The rule that dropped them, if one did and it still exists.',
      resolve: ({ ruleId }) => ruleId || null,
    }),
    count: t.expose('count', { type: 'Count', description: 'How many they were.' }),
  }),
});

builder.objectField(ProjectType, 'dropped', (t) =>
  t.loadableList({
    type: DroppedType,
    description: 'The errors that were not stored, by hour and reason, oldest first.',
    args: {
      since: t.arg({ type: 'DateTime', description: 'By default, 24 hours before `until`.' }),
      until: t.arg({ type: 'DateTime', description: 'The end, not included; now by default.' }),
    },
    byPath: true,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }, period) {
      const { startMs, count } = bucketsOf(period);
      const rows = await listDrops(database, ids, startMs / HOUR_MS, count);
      return ids.map((id) => rows.filter(({ projectId }) => projectId === id));
    },
    resolve: ({ id }) => id,
  }),
);

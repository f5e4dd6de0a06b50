// The types and descriptions that a webhook and its input share.
import type { Spike, Threshold } from '../../../../store/alerts/rule.js';
import type { Term } from '../../../../store/occurrences/terms.js';
import { builder } from '../../builder.js';

export const ABOUT = {
  url: 'Where alerts are posted.',
  recipients: 'With the format EMAIL: the addresses that alerts are mailed to.',
  format: 'The shape of the body.',
  onCreated: 'Whether it hears of new groups.',
  onRegressed: 'Whether it hears of regressions.',
  enabled: 'While it is off, nothing is queued or sent. An answer of 410 turns it off.',
  environments: 'Only errors of one of these environments count. If it is empty, all do.',
  levels: 'Only errors of one of these levels count. If it is empty, all do.',
  tags: 'Only errors with each of these tags count.',
  ignoreOlderThanHours:
    'An error that is older when it arrives raises no alert of a new group or a regression. 0 ignores none.',
  digest: 'Whether alerts past ten in a minute are sent together, as one `digest` a minute.',
  threshold: 'It hears when an open group has so many errors or users in a period.',
  spike: 'It hears when an open group has far more errors in an hour than is usual for it.',
  count: 'How many it takes.',
  of: 'What is counted.',
  minutes: 'The length of the period, at most 1,440.',
  factor: "How many times the group's hourly average of the week before it takes.",
  minimum: 'Fewer errors than this in an hour are never a spike.',
};

export const FormatType = builder.enumType('WebhookFormat', {
  description: 'The shape of the body of an alert.',
  values: {
    JSON: { description: 'The event, the project and the group. This is the default.' },
    SLACK: { description: 'A message for a Slack incoming webhook.' },
    EMAIL: { description: 'An e-mail to `recipients`.' },
    ASSIGNEE: {
      description:
        "An e-mail to a group's assignee. Sheaf makes this webhook when an assigned group first regresses.",
    },
  } as const,
});

export const MeasureType = builder.enumType('AlertMeasure', {
  description: 'What a threshold counts.',
  values: {
    ERRORS: { description: 'Errors.' },
    USERS: { description: 'The distinct users of errors.' },
  } as const,
});

export const ThresholdType = builder.objectRef<Threshold>('AlertThreshold').implement({
  description: 'A number of errors or users of one group, within a period.',
  fields: (t) => ({
    count: t.exposeInt('count', { description: ABOUT.count }),
    of: t.expose('of', { type: MeasureType, description: ABOUT.of }),
    minutes: t.exposeInt('minutes', { description: ABOUT.minutes }),
  }),
});

export const SpikeType = builder.objectRef<Spike>('AlertSpike').implement({
  description: "A rise of a group's errors against its own past.",
  fields: (t) => ({
    factor: t.exposeFloat('factor', { description: ABOUT.factor }),
    minimum: t.exposeInt('minimum', { description: ABOUT.minimum }),
  }),
});

export const TagType = builder.objectRef<Term>('AlertTag').implement({
  description: 'A tag that an error must have.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name of the tag.' }),
    value: t.exposeString('value', { description: 'Its value.' }),
  }),
});

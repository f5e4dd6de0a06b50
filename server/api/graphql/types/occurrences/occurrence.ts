import type {
  Adjustment,
  Breadcrumb,
  ErrorEvent,
  Exception,
} from '../../../../engine/event/error-event.js';
import { traceIdOf } from '../../../../engine/event/search-words.js';
import { parseError } from '../../../../engine/stacks/parse-error.js';
import { withVariables } from '../../../../engine/stacks/with-variables.js';
import { mapLong, pace } from '../../../../lib/pace.js';
import { present } from '../../../../store/db/session.js';
import type { Occurrence } from '../../../../store/occurrences/occurrences.js';
import { builder, UNCACHED } from '../../builder.js';
import type { Context } from '../../context.js';
import { rowIdOf } from '../ids.js';
import { GroupType, KeyType, OccurrenceType } from '../refs.js';
import { LevelType } from '../scalars.js';
import { CauseType, FrameType } from './exception.js';

const AdjustmentType = builder.objectRef<Adjustment>('Adjustment').implement({
  description: 'A value that was cut or replaced so that the error could be stored.',
  fields: (t) => ({
    field: t.exposeString('field', { description: 'Which value, such as `message`.' }),
    reason: t.exposeString('reason', { description: 'What was done to it.' }),
  }),
});

const BreadcrumbType = builder.objectRef<Breadcrumb>('Breadcrumb').implement({
  description: 'Something that happened before an error.',
  fields: (t) => ({
    timestamp: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When it happened.',
      resolve: ({ timestamp }) => (timestamp === undefined ? null : new Date(timestamp)),
    }),
    category: t.exposeString('category', {
      nullable: true,
      description: 'Its kind, such as http or console.',
    }),
    level: t.expose('level', {
      type: LevelType,
      nullable: true,
      description: 'How severe it was.',
    }),
    message: t.exposeString('message', { nullable: true, description: 'What happened, scrubbed.' }),
    data: t.expose('data', { type: 'JSON', nullable: true, description: 'Its details, scrubbed.' }),
  }),
});

const events = new WeakMap<Occurrence['error'], ErrorEvent>();

/** Traces are stored as they came, and parsed when someone looks. */
function eventOf({ error }: Occurrence): ErrorEvent {
  const event = events.get(error) ?? parseError(error);
  events.set(error, event);
  return event;
}

/** Looks up each project's rules once for a whole page. */
async function shapeAll(occurrences: Occurrence[], { cascades }: Context): Promise<Exception[]> {
  const shaped = new Map<Occurrence, ErrorEvent>();
  for (const id of new Set(occurrences.map(({ projectId }) => projectId))) {
    const own = occurrences.filter(({ projectId }) => projectId === id);
    const { cascade } = await cascades.current(id);
    const errors = await cascade.shapeAll(await mapLong(own, eventOf));
    for (const [index, occurrence] of own.entries()) shaped.set(occurrence, present(errors[index]));
  }
  return mapLong(occurrences, (occurrence) =>
    withVariables(present(shaped.get(occurrence)), occurrence.error),
  );
}

builder.objectFields(OccurrenceType, (t) => {
  const text = (description: string, read: (occurrence: Occurrence) => string | undefined) =>
    t.string({ nullable: true, description, resolve: read });
  const parsed = (description: string, name: 'type' | 'message' | 'platform') =>
    t.string({
      nullable: true,
      description,
      resolve(occurrence) {
        const read = () => eventOf(occurrence)[name];
        return (events.has(occurrence.error) ? undefined : pace()?.then(read)) ?? read();
      },
    });

  return {
    senderId: text('The id that the sender gave.', ({ error }) => error.id),
    traceId: text('The id of the distributed trace that it is of.', (one) =>
      traceIdOf(eventOf(one)),
    ),
    type: parsed('The class or kind of the error.', 'type'),
    message: parsed('The original message.', 'message'),
    messageTemplate: text(
      'The format string that the message was made from.',
      ({ error }) => error.messageTemplate,
    ),
    stack: text('The trace as the runtime printed it.', ({ error }) => error.stack),
    platform: parsed('The runtime, as given or detected.', 'platform'),
    logger: text('The logger that reported it.', ({ error }) => error.logger),
    transaction: text('The route or job that was running.', ({ error }) => error.transaction),
    url: text('The URL of the page or request.', ({ error }) => error.url),
    groupedUrl: text('The URL as a rule grouped it.', ({ error }) => error.groupedUrl),
    caller: text('What called the code that failed.', ({ error }) => error.caller),
    captures: t.field({
      type: 'JSON',
      description: 'What the placeholders of rules captured, by name.',
      resolve: ({ error }) => error.captures ?? {},
    }),
    app: text('The app that reported it.', ({ error }) => error.app),
    release: text('The version of the app.', ({ error }) => error.release),
    environment: text('Where the app ran.', ({ error }) => error.environment),
    userId: text('The user to whom it happened.', ({ error }) => error.userId),
    groupKey: text('The group key that the sender chose.', ({ error }) => error.groupKey),
    fingerprint: t.stringList({
      nullable: true,
      description: 'The fingerprint that the sender chose.',
      resolve: ({ error }) => error.fingerprint,
    }),
    frames: t.loadableList({
      type: FrameType,
      description: "The parsed stack, innermost first, as the project's rules now shape it.",
      loaderOptions: UNCACHED,
      load: async (occurrences: Occurrence[], context) =>
        (await shapeAll(occurrences, context)).map(({ frames }) => frames),
      resolve: (occurrence) => occurrence,
    }),
    causes: t.loadableList({
      type: CauseType,
      description: 'The errors nested in it.',
      loaderOptions: UNCACHED,
      load: async (occurrences: Occurrence[], context) =>
        (await shapeAll(occurrences, context)).map(({ causes }) => causes),
      resolve: (occurrence) => occurrence,
    }),
    level: t.field({
      type: LevelType,
      description: 'How severe it is.',
      resolve: ({ error }) => error.level,
    }),
    timestamp: t.field({
      type: 'DateTime',
      description: 'When it happened.',
      resolve: ({ error }) => error.timestamp,
    }),
    receivedAt: t.expose('receivedAt', { type: 'DateTime', description: 'When it reached Sheaf.' }),
    tags: t.field({
      type: 'JSON',
      description: 'Names with text values, scrubbed.',
      resolve: ({ error }) => error.tags,
    }),
    metadata: t.field({
      type: 'JSON',
      description: 'Nested context, scrubbed.',
      resolve: ({ error }) => error.metadata,
    }),
    breadcrumbs: t.field({
      type: [BreadcrumbType],
      description: 'What led up to it, oldest first.',
      resolve: ({ error }) => error.breadcrumbs ?? [],
    }),
    adjustments: t.field({
      type: [AdjustmentType],
      description: 'What was cut or replaced, scrubbing aside.',
      resolve: ({ error }) => error.adjustments,
    }),
    group: t.field({
      type: GroupType,
      description: 'The group that it is in now.',
      resolve: ({ groupId }) => groupId,
    }),
    key: t.field({
      type: KeyType,
      description: 'The key that put it there.',
      resolve: ({ keyId }) => keyId,
    }),
    cursor: t.exposeString('cursor', {
      nullable: true,
      description:
        'Set where a subscription delivered the occurrence. Pass it as `after` to resume.',
    }),
  };
});

builder.queryField('occurrence', (t) =>
  t.field({
    type: OccurrenceType,
    nullable: true,
    description: 'One occurrence, or null if there is none with this id.',
    args: { id: t.arg.id({ required: true, description: 'The id of the occurrence.' }) },
    resolve: (_root, { id }) => rowIdOf('Occurrence', id),
  }),
);

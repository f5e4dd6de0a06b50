import type {
  BreadcrumbInput,
  ErrorInput,
  FrameInput,
  SourceInput,
} from '../../../../engine/event/error-input.js';
import { builder } from '../../builder.js';
import { RelationType } from './exception.js';

const SourceInputType = builder.inputRef<SourceInput>('SourceContextInput').implement({
  description: 'The line of a frame, and the lines around it.',
  fields: (t) => ({
    before: t.stringList({ description: 'The lines above; the nearest five are kept.' }),
    line: t.string({ required: true, description: 'The line itself.' }),
    after: t.stringList({ description: 'The lines below; the nearest five are kept.' }),
  }),
});

const BreadcrumbInputType = builder.inputRef<BreadcrumbInput>('BreadcrumbInput').implement({
  description: 'Something that happened before an error.',
  fields: (t) => ({
    timestamp: t.field({ type: 'DateTime', description: 'When it happened.' }),
    category: t.string({ description: 'Its kind, such as http or console.' }),
    level: t.string({ description: 'How severe it was, in the words that an error takes.' }),
    message: t.string({ description: 'What happened.' }),
    data: t.field({ type: 'JSON', description: 'A nested object of details.' }),
  }),
});

const FrameInputType = builder.inputRef<FrameInput>('FrameInput').implement({
  description: 'One call in a stack.',
  fields: (t) => ({
    function: t.string({ description: 'The function or method.' }),
    module: t.string({ description: 'The class or module that holds it.' }),
    package: t.string({ description: 'The library or binary that holds it.' }),
    file: t.string({ description: 'The path or URL of the source.' }),
    line: t.int({ description: 'The line, from 1.' }),
    column: t.int({ description: 'The column, from 1.' }),
    inApp: t.boolean({ description: "Whether it is the application's own code." }),
    source: t.field({ type: SourceInputType, description: 'The code at that line.' }),
    moduleOffset: t.int({
      description: 'For native code, how many bytes into `package` it is.',
    }),
    variables: t.field({ type: 'JSON', description: 'Its local variables, by name.' }),
  }),
});

export const ErrorInputType = builder.inputRef<ErrorInput>('ErrorInput');

ErrorInputType.implement({
  description: 'An error to report. It needs one of type, message, stack and frames.',
  fields: (t) => ({
    id: t.string({ description: "The sender's id for this error. A repeat is stored once." }),
    type: t.string({ description: 'The class or kind, such as TypeError.' }),
    message: t.string({ description: 'The message.' }),
    messageTemplate: t.string({
      description:
        'The format string that the message was made from. It is grouped in place of the message.',
    }),
    stack: t.string({ description: 'The trace as the runtime printed it.' }),
    frames: t.field({ type: [FrameInputType], description: 'Instead of stack; innermost first.' }),
    causes: t.field({ type: [ErrorInputType], description: 'The errors nested in this one.' }),
    relation: t.field({ type: RelationType, description: 'For a nested error; CAUSE by default.' }),
    platform: t.string({ description: 'A hint at the runtime; detected when absent.' }),
    fingerprint: t.stringList({
      description:
        'Errors with equal fingerprints are one group. `{{ default }}` stands for the automatic key.',
    }),
    groupKey: t.string({ description: 'The same as a fingerprint of one part.' }),
    timestamp: t.field({
      type: 'DateTime',
      description: 'When it happened; the time of arrival by default.',
    }),
    level: t.string({
      description: 'debug, info, warning, error (the default) or fatal, or a usual synonym.',
    }),
    logger: t.string({ description: 'The logger that reports it.' }),
    transaction: t.string({ description: 'The route or job that was running.' }),
    url: t.string({ description: 'The URL of the page or request.' }),
    app: t.string({ description: 'The app that reports it.' }),
    release: t.string({ description: 'The version of the app.' }),
    environment: t.string({ description: 'Where the app runs, such as production.' }),
    userId: t.string({ description: 'The user to whom it happened.' }),
    tags: t.field({ type: 'JSON', description: 'A flat object, to filter and count by.' }),
    metadata: t.field({ type: 'JSON', description: 'A nested object of any other context.' }),
    breadcrumbs: t.field({
      type: [BreadcrumbInputType],
      description: 'What led up to it, oldest first.',
    }),
    debugIds: t.field({
      type: 'JSON',
      description:
        'For each file in the stack, the debug id of its source map. For each `package`, that of its symbols.',
    }),
    bundleId: t.string({ description: 'The build, as Faro names it when it uploads source maps.' }),
  }),
});

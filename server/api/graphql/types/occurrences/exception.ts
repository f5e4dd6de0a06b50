import type { Cause, SourceContext } from '../../../../engine/event/error-event.js';
import type { ShownFrame } from '../../../../engine/stacks/with-variables.js';
import { builder } from '../../builder.js';

const SourceContextType = builder.objectRef<SourceContext>('SourceContext').implement({
  description: 'The line of a frame, and the lines around it.',
  fields: (t) => ({
    before: t.exposeStringList('before', { description: 'Up to five lines above.' }),
    line: t.exposeString('line', { description: 'The line itself.' }),
    after: t.exposeStringList('after', { description: 'Up to five lines below.' }),
  }),
});

const TrustType = builder.enumType('FrameTrust', {
  description: 'How a frame of a minidump was found.',
  values: {
    CONTEXT: { value: 'context', description: "From the thread's registers." },
    CFI: { value: 'cfi', description: 'By call-frame information.' },
    FRAME_POINTER: { value: 'frame_pointer', description: 'By the frame pointer.' },
    SIGNAL: { value: 'signal', description: 'From the registers that a signal saved.' },
    INLINE: { value: 'inline', description: 'The symbols say that it was inlined in the next.' },
    SCAN: { value: 'scan', description: 'By scanning the stack, so it may be wrong.' },
  } as const,
});

export const FrameType = builder.objectRef<ShownFrame>('Frame').implement({
  description: 'One call in a stack.',
  fields: (t) => ({
    function: t.exposeString('function', {
      nullable: true,
      description: 'The function or method.',
    }),
    module: t.exposeString('module', {
      nullable: true,
      description: 'The class or module that holds it.',
    }),
    package: t.exposeString('package', {
      nullable: true,
      description: 'The library or binary that holds it.',
    }),
    file: t.exposeString('file', { nullable: true, description: 'The path or URL of the source.' }),
    line: t.exposeInt('line', { nullable: true, description: 'The line, from 1.' }),
    column: t.exposeInt('column', { nullable: true, description: 'The column, from 1.' }),
    inApp: t.exposeBoolean('inApp', {
      nullable: true,
      description: "Whether it is the application's own code.",
    }),
    trust: t.expose('trust', {
      type: TrustType,
      nullable: true,
      description: 'How it was found, if it is from a minidump.',
    }),
    moduleOffset: t.string({
      nullable: true,
      description: 'How far into its binary it is, such as `0x11a9`, for native code.',
      resolve: ({ moduleOffset }) =>
        moduleOffset === undefined ? null : `0x${moduleOffset.toString(16)}`,
    }),
    source: t.expose('source', {
      type: SourceContextType,
      nullable: true,
      description: 'The code at that line, scrubbed, where it is known.',
    }),
    variables: t.expose('variables', {
      type: 'JSON',
      nullable: true,
      description: 'Its local variables by name, scrubbed, where the SDK sent them.',
    }),
  }),
});

export const RelationType = builder.enumType('Relation', {
  description: 'How a nested error relates to the one that holds it.',
  values: {
    CAUSE: { value: 'cause', description: 'It led to the outer error.' },
    MEMBER: { value: 'member', description: 'It is one of the errors of an aggregate.' },
    SUPPRESSED: {
      value: 'suppressed',
      description: 'It came up while cleaning up after the outer error.',
    },
  } as const,
});

export const CauseType = builder.objectRef<Cause>('Cause');

CauseType.implement({
  description: 'An error nested in another.',
  fields: (t) => ({
    relation: t.expose('relation', {
      type: RelationType,
      description: 'How it relates to the outer error.',
    }),
    type: t.exposeString('type', { nullable: true, description: 'Its class or kind.' }),
    message: t.exposeString('message', { nullable: true, description: 'Its original message.' }),
    frames: t.expose('frames', { type: [FrameType], description: 'Its stack, innermost first.' }),
    causes: t.expose('causes', { type: [CauseType], description: 'The errors nested in it.' }),
  }),
});

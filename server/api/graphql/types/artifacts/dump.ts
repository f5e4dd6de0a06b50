import {
  countDumps,
  DUMP_STATES,
  filesOfDumps,
  findDump,
  findDumpsOfOccurrences,
  listDumps,
  type Dump,
  type DumpFile,
} from '../../../../store/queues/dumps.js';
import { demand, may } from '../../../access/principal.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor } from '../../context.js';
import { connectionType, keyset, pageArgs } from '../connection.js';
import { projectArg } from '../project-arg.js';
import { OccurrenceType } from '../refs.js';

const StateType = builder.enumType('DumpState', {
  description: 'How far a minidump has got.',
  values: {
    QUEUED: { description: 'It is stored, and waits to be walked or is being walked.' },
    REPORTED: { description: 'It has become an occurrence, even if it could not be read.' },
    DROPPED: { description: 'A rule or a plugin dropped its error, and its files are deleted.' },
  } satisfies Record<(typeof DUMP_STATES)[number], object>,
});

const FileType = builder.objectRef<DumpFile & { uuid: string }>('DumpFile').implement({
  description: 'A minidump as it was sent, or a file that came with it.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name that the sender gave it.' }),
    size: t.expose('size', { type: 'Count', description: 'Its size in bytes.' }),
    isAttachment: t.exposeBoolean('isAttachment', { description: 'False for the dump itself.' }),
    path: t.string({
      description: 'Where on this server to GET it, with an admin token.',
      resolve: ({ uuid, id }) => `/dumps/${uuid}/files/${id}`,
    }),
  }),
});

const DumpType = builder.objectRef<Dump>('Dump').implement({
  description: 'An uploaded minidump. Only admins see it.',
  fields: (t) => ({
    id: t.exposeID('uuid', { description: 'The id that its upload was answered with.' }),
    state: t.expose('state', { type: StateType, description: 'How far it has got.' }),
    problem: t.exposeString('problem', { nullable: true, description: 'Why it is unreadable.' }),
    receivedAt: t.expose('receivedAt', { type: 'DateTime', description: 'When it arrived.' }),
    occurrence: t.expose('occurrenceId', {
      type: OccurrenceType,
      nullable: true,
      description: 'What it was reported as.',
    }),
    files: t.loadableList({
      type: FileType,
      description: 'The dump, then its attachments.',
      loaderOptions: UNCACHED,
      async load(dumps: Dump[], { database }) {
        const files = await filesOfDumps(
          database,
          dumps.map(({ id }) => id),
        );
        return dumps.map(({ id, uuid }) =>
          files.filter(({ dumpId }) => dumpId === id).map((file) => ({ ...file, uuid })),
        );
      },
      resolve: (dump) => dump,
    }),
  }),
});

builder.objectField(OccurrenceType, 'dump', (t) =>
  t.loadable({
    type: DumpType,
    nullable: true,
    description: 'The minidump that it came from. Null for all but admins.',
    loaderOptions: UNCACHED,
    async load(ids: number[], { database, principal }) {
      const dumps = await findDumpsOfOccurrences(database, ids);
      const visible = dumps.filter(({ projectId }) => may(principal, 'administer', projectId));
      return ids.map((id) => visible.find(({ occurrenceId }) => occurrenceId === id) ?? null);
    },
    resolve: ({ id }) => id,
  }),
);

const DumpConnection = connectionType<Dump>(DumpType, 'minidumps');

builder.queryFields((t) => ({
  dump: t.field({
    type: DumpType,
    nullable: true,
    description:
      'A minidump, by the id that its upload was answered with. It needs an admin token.',
    args: { id: t.arg.id({ required: true, description: 'That id.' }) },
    async resolve(_root, { id }, { database, principal }) {
      const dump = await findDump(database, id.trim().toLowerCase());
      demand(principal, 'administer', dump?.projectId ?? 'any');
      return dump;
    },
  }),
  dumps: t.field({
    type: DumpConnection,
    description: 'The minidumps of a project, latest first. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      state: t.arg({ type: StateType, description: 'Only these. `QUEUED` gives the queue.' }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const { database } = context;
      const projectId = await projectFor(context, args.project, 'administer');
      const { paging, page } = keyset<Dump>('dumps', () => 0, args);
      const filter = { projectId, state: args.state };
      return page(await listDumps(database, filter, paging), () => countDumps(database, filter));
    },
  }),
}));

import { NATIVE_KIND } from '../../../../artifacts/native-needs.js';
import type { Need } from '../../../../engine/event/error-event.js';
import {
  countArtifacts,
  findArtifact,
  listArtifactNames,
  listArtifacts,
  type Artifact,
  type ArtifactName,
} from '../../../../store/artifacts/artifacts.js';
import type { Occurrence } from '../../../../store/occurrences/occurrences.js';
import { demand } from '../../../access/principal.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor } from '../../context.js';
import { connectionType, keyset, pageArgs } from '../connection.js';
import { globalId, notFound, rowIdOf } from '../ids.js';
import { projectArg } from '../project-arg.js';
import { GroupType, OccurrenceType } from '../refs.js';

const LATEST_EXAMINED = 50;
const KIND = 'The kind of file, such as `source-map`.';

const NameType = builder.objectRef<ArtifactName>('ArtifactName').implement({
  description: 'What errors look an artifact up by.',
  fields: (t) => ({
    name: t.exposeString('name', {
      description: 'Such as `debug-id:ID`, `release:RELEASE/FILE` or `bundle:ID/FILE`.',
    }),
    path: t.string({
      nullable: true,
      description: 'The path of the built file, which tells apart files of one name.',
      resolve: ({ path }) => path || null,
    }),
  }),
});

const ArtifactType = builder.objectRef<Artifact>('Artifact').implement({
  description: 'An uploaded file, such as a source map. Only admins see it.',
  fields: (t) => ({
    id: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Artifact', id) }),
    kind: t.exposeString('kind', { description: KIND }),
    sha256: t.exposeString('hash', { description: 'The hash of its content.' }),
    size: t.expose('size', { type: 'Count', description: 'Its size in bytes.' }),
    storedSize: t.expose('storedSize', { type: 'Count', description: 'Its size once compressed.' }),
    uploadedBy: t.exposeString('uploadedBy', { description: 'The token that first sent it.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was last sent.' }),
    names: t.loadableGroup({
      type: NameType,
      description: 'Its names. It has none once other files have replaced it under all of them.',
      loaderOptions: UNCACHED,
      load: (ids: number[], { database }) => listArtifactNames(database, ids),
      group: (named) => (named as ArtifactName & { id: number }).id,
      resolve: ({ id }) => id,
    }),
  }),
});

const MissingType = builder.objectRef<Need>('MissingArtifact').implement({
  description: 'An artifact that would give an error better frames.',
  fields: (t) => ({
    kind: t.exposeString('kind', { description: KIND }),
    file: t.exposeString('file', { description: 'The built file, as the error names it.' }),
    names: t.exposeStringList('names', { description: 'The names that it was looked for under.' }),
  }),
});

function missingFrom(occurrences: Occurrence[]): Need[] {
  const unmet = occurrences
    .flatMap(({ error }) => error.symbols?.needs ?? [])
    .filter(({ isMet }) => !isMet);
  // Each phone has an application's binary at a path of its own.
  const identityOf = (need: Need) => JSON.stringify(need.kind === NATIVE_KIND ? need.names : need);
  return [...new Map(unmet.map((need) => [identityOf(need), need])).values()];
}

builder.objectField(OccurrenceType, 'missingArtifacts', (t) =>
  t.field({
    type: [MissingType],
    description: 'The artifacts that it waits for.',
    resolve: (occurrence) => missingFrom([occurrence]),
  }),
);

builder.objectField(GroupType, 'missingArtifacts', (t) =>
  t.loadableList({
    type: MissingType,
    description: `The artifacts that its latest ${LATEST_EXAMINED} errors wait for.`,
    loaderOptions: UNCACHED,
    async load(ids: number[], { database }) {
      const latest = await database.occurrences.list(ids, { filter: {}, take: LATEST_EXAMINED });
      return ids.map((id) => missingFrom(latest.get(id) ?? []));
    },
    resolve: ({ id }) => id,
  }),
);

const ArtifactConnection = connectionType<Artifact>(ArtifactType, 'artifacts');

builder.queryField('artifacts', (t) =>
  t.field({
    type: ArtifactConnection,
    description: 'The artifacts of a project, latest first. It needs an admin token.',
    args: {
      project: projectArg(t.arg),
      search: t.arg.string({ description: 'Only those with a name that holds this text.' }),
      ...pageArgs(t.arg),
    },
    async resolve(_root, args, context) {
      const { database } = context;
      const projectId = await projectFor(context, args.project, 'administer');
      const { paging, page } = keyset<Artifact>('artifacts', () => 0, args);
      const filter = { projectId, search: args.search };
      return page(await listArtifacts(database, filter, paging), () =>
        countArtifacts(database, filter),
      );
    },
  }),
);

builder.mutationField('deleteArtifact', (t) =>
  t.id({
    description: 'Deletes an artifact, and gives its id. Errors keep the frames that it gave them.',
    args: { id: t.arg.id({ required: true, description: 'The id of the artifact.' }) },
    async resolve(_root, args, { database, artifacts, principal }) {
      const artifact = await findArtifact(database, rowIdOf('Artifact', args.id) ?? -1);
      if (!artifact) throw notFound('Artifact', args.id);
      demand(principal, 'administer', artifact.projectId);
      await artifacts.delete(artifact.id);
      return args.id;
    },
  }),
);

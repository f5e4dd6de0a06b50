import { listUsage, type PluginUsage } from '../../../../store/projects/plugin-usage.js';
import {
  findVersion,
  listVersions,
  type PluginVersion,
} from '../../../../store/projects/registered-plugins.js';
import { builder, UNCACHED } from '../../builder.js';
import { PluginType } from './plugin.js';

const PluginUsageType = builder.objectRef<Partial<PluginUsage>>('PluginUsage').implement({
  description:
    "What a plugin has done in a project's intake, on all servers and in all its versions.",
  fields: (t) => ({
    calls: t.field({
      type: 'Count',
      description: 'How often it was asked for a key or a match.',
      resolve: ({ calls }) => Number(calls ?? 0),
    }),
    hits: t.field({
      type: 'Count',
      description: 'How often it keyed, refined, dropped or matched.',
      resolve: ({ hits }) => Number(hits ?? 0),
    }),
    failures: t.field({
      type: 'Count',
      description: 'How often it threw, passed a limit or returned nonsense.',
      resolve: ({ failures }) => Number(failures ?? 0),
    }),
    meanMilliseconds: t.float({
      nullable: true,
      description: 'The mean time of a call; null before the first.',
      resolve: ({ calls, microseconds }) =>
        calls ? Number(microseconds) / 1000 / Number(calls) : null,
    }),
    lastError: t.exposeString('lastError', {
      nullable: true,
      description: 'The latest failure of the version in force.',
    }),
    lastErrorAt: t.expose('lastErrorAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When that was.',
    }),
  }),
});

const PluginVersionType = builder
  .objectRef<Omit<PluginVersion, 'source'>>('PluginVersion')
  .implement({
    description: 'A stored version of a registered plugin.',
    fields: (t) => ({
      version: t.exposeInt('version', { description: 'Its number.' }),
      author: t.exposeString('author', {
        nullable: true,
        description: 'The name of the token that registered it.',
      }),
      createdAt: t.expose('createdAt', {
        type: 'DateTime',
        description: 'When it was registered.',
      }),
      source: t.string({
        nullable: true,
        description: 'Its source. It needs an admin token.',
        authScopes: ({ projectId }) => ({ administer: projectId }),
        resolve: async (version, _args, { database }) =>
          (await findVersion(database, version))?.source,
      }),
    }),
  });

builder.objectFields(PluginType, (t) => ({
  usage: t.loadable({
    type: PluginUsageType,
    description: 'Its hits, latency and last error. Those of other servers can be a second late.',
    loaderOptions: UNCACHED,
    async load(wanted: { projectId: number; name: string }[], { database, intake }) {
      await intake.usage.flush();
      const rows = await listUsage(database, [
        ...new Set(wanted.map(({ projectId }) => projectId)),
      ]);
      const byPlugin = new Map(rows.map((row) => [`${row.projectId} ${row.name}`, row]));
      return wanted.map(({ projectId, name }) => byPlugin.get(`${projectId} ${name}`) ?? {});
    },
    resolve: ({ projectId, plugin }) => ({ projectId, name: plugin.name }),
  }),
  versions: t.field({
    type: [PluginVersionType],
    description: 'The stored versions of a registered plugin, highest first.',
    resolve: ({ projectId, registration }, _args, { database }) =>
      registration ? listVersions(database, projectId, registration.name) : [],
  }),
}));

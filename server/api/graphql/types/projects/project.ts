import { displayName, validate } from '../../../../lib/validate.js';
import { isGroupingOutdated } from '../../../../projects/plugin-versions.js';
import { present } from '../../../../store/db/session.js';
import {
  createProject,
  findProjects,
  listProjects,
  projectSlug,
  readProject,
  renameProject,
  rotateIngestKey,
  type Project,
} from '../../../../store/projects/projects.js';
import { demand, reachOf } from '../../../access/principal.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { projectArg } from '../project-arg.js';
import { GroupType } from '../refs.js';

export const ProjectType = builder.prismaNode('Project', {
  description: 'A set of apps whose errors are grouped together.',
  id: { field: 'id' },
  findUnique: (id) => ({ id: Number(id), deletedAt: null }),
  nullable: true,
  authScopes: ({ id }) => ({ read: id }),
  runScopesOnType: true,
  fields: (t) => ({
    slug: t.exposeString('slug', { description: 'What other fields take as `project`.' }),
    name: t.exposeString('name', { description: 'The name to show.' }),
    ingestKey: t.exposeString('ingestKey', {
      description:
        'It can report errors to this project and do nothing else, so it may ship in a browser.',
    }),
    dsn: t.string({
      description: 'The ingest key and the address of the server, as a Sentry DSN.',
      resolve: (project, _args, { caller }) => dsnOf(project, caller.serverUrl),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was made.' }),
    isGroupingOutdated: t.boolean({
      description:
        'Whether older versions of its plugins grouped its stored errors. A `regroup` that runs to its end makes it false.',
      async resolve(project, _args, { database, cascades }) {
        const { cascade } = await cascades.of(project);
        return isGroupingOutdated(database, project.id, cascade.plugins);
      },
    }),
  }),
});

function dsnOf({ id, ingestKey }: Project, serverUrl: string): string {
  return `${serverUrl.replace('://', `://${ingestKey}@`)}/${id}`;
}

async function loadProjects(ids: number[], { database }: Context): Promise<Project[]> {
  const projects = await findProjects(database, ids);
  return ids.map((id) => present(projects.find((project) => project.id === id)));
}

/** The field `project`, for any object that has a project's id. */
export const projectField = {
  type: ProjectType,
  loaderOptions: UNCACHED,
  load: loadProjects,
  resolve: ({ projectId }: { projectId: number }) => projectId,
};

builder.objectField(GroupType, 'project', (t) =>
  t.loadable({ ...projectField, description: 'The project that it is in.' }),
);

builder.queryFields((t) => ({
  projects: t.prismaField({
    type: [ProjectType],
    description: 'The projects that the viewer may read, oldest first.',
    resolve(query, _root, _args, { database, principal }) {
      demand(principal, 'read', 'any');
      return listProjects(database, reachOf(principal, 'read'), query);
    },
  }),
  project: t.prismaField({
    type: ProjectType,
    description: 'One project.',
    args: { slug: projectArg(t.arg) },
    async resolve(query, _root, { slug }, context) {
      const id = await projectFor(context, slug, 'read');
      return readProject(context.database, id, query);
    },
  }),
}));

const CreateProjectInput = builder.inputType('CreateProjectInput', {
  description: 'A project to make.',
  fields: (t) => ({
    slug: t.string({
      required: true,
      description:
        'Up to 64 letters, digits, dots, dashes and underscores, starting with a letter or digit. It must differ from other slugs by more than case.',
    }),
    name: t.string({ description: 'The name to show; the slug by default.' }),
  }),
});

builder.mutationFields((t) => ({
  createProject: t.field({
    type: ProjectType,
    description: 'Makes a project. It needs an admin token for all projects.',
    args: {
      input: t.arg({ type: CreateProjectInput, required: true, description: 'The project.' }),
    },
    resolve(_root, { input }, { database, principal }) {
      demand(principal, 'administer', null);
      const slug = validate(projectSlug, input.slug, 'input.slug');
      const name = validate(displayName, input.name ?? slug, 'input.name');
      return database.write((session) => createProject(session, slug, name));
    },
  }),
  renameProject: t.field({
    type: ProjectType,
    description: 'Changes its name, its slug, or both. Its ingest key, DSN, tokens and roles stay.',
    args: {
      project: projectArg(t.arg),
      name: t.arg.string({ description: 'The name to show. It needs an admin of the project.' }),
      slug: t.arg.string({
        description:
          'As for `createProject`. The former slug stops working. It needs an admin of all projects.',
      }),
    },
    async resolve(_root, args, context) {
      const id = await projectFor(context, args.project, 'administer');
      // The server's `groupRoles` give roles by slug, so a slug decides who gets in.
      if (typeof args.slug === 'string') demand(context.principal, 'administer', null);
      const slug = validate(projectSlug.optional(), args.slug ?? undefined, 'slug');
      const name = validate(displayName.optional(), args.name ?? undefined, 'name');
      const project = await context.database.writeProject(id, (transaction) =>
        renameProject(transaction, { slug, name }),
      );
      context.authenticator.forget();
      return project;
    },
  }),
  rotateIngestKey: t.field({
    type: ProjectType,
    description: 'Replaces the ingest key, and so the DSN. The old one stops working.',
    args: { project: projectArg(t.arg) },
    async resolve(_root, args, context) {
      const id = await projectFor(context, args.project, 'administer');
      const project = await rotateIngestKey(context.database, id);
      context.authenticator.forget();
      return project;
    },
  }),
}));

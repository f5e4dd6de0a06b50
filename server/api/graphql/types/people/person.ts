import {
  findPeople,
  listPeople,
  type PersonRole,
  type PersonWithRoles,
} from '../../../../store/people/people.js';
import { listSignIns, type SignIn } from '../../../../store/people/sign-ins.js';
import { findProjects } from '../../../../store/projects/projects.js';
import { storedRole } from '../../../../store/projects/tokens.js';
import { demand, may, type Principal } from '../../../access/principal.js';
import { builder, UNCACHED } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { globalId } from '../ids.js';
import { ProjectType } from '../projects/project.js';
import { RoleType } from '../projects/token.js';

const PersonRoleType = builder.objectRef<PersonRole>('PersonRole').implement({
  description: 'What a person may do in a project. Of several, the highest counts.',
  fields: (t) => ({
    role: t.field({
      type: RoleType,
      description: 'What they may do.',
      resolve: ({ role }) => storedRole.parse(role),
    }),
    project: t.loadable({
      type: ProjectType,
      nullable: true,
      description: 'The project that it covers; null for all.',
      loaderOptions: UNCACHED,
      async load(ids: number[], { database }) {
        const projects = await findProjects(database, ids);
        return ids.map((id) => projects.find((project) => project.id === id) ?? null);
      },
      resolve: ({ projectId }) => projectId,
    }),
    isClaimed: t.exposeBoolean('isClaimed', {
      description:
        'Whether it comes from their groups at the provider or proxy, and not from an admin.',
    }),
  }),
});

const SessionType = builder.objectRef<SignIn>('Session').implement({
  description: 'One browser that is signed in through the provider.',
  fields: (t) => ({
    id: t.id({ description: 'Its id.', resolve: ({ id }) => globalId('Session', id) }),
    browser: t.exposeString('browser', { description: 'The User-Agent that signed in.' }),
    isCurrent: t.boolean({
      description: 'Whether this request uses it.',
      resolve: ({ id }, _args, { principal }) => id === principal?.signInId,
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it began.' }),
    expiresAt: t.expose('expiresAt', { type: 'DateTime', description: 'When it ends.' }),
  }),
});

/** A person manages their own sessions, and an admin of all projects everyone's. */
export function demandSessionsOf(principal: Principal | null, personId: number | undefined): void {
  if (personId === undefined || principal?.personId !== personId)
    demand(principal, 'administer', null);
}

export const PersonType = builder.objectRef<PersonWithRoles>('Person').implement({
  description: 'Someone who has been given a role, or has signed in with one.',
  fields: (t) => ({
    id: t.id({ description: 'Their id.', resolve: ({ id }) => globalId('Person', id) }),
    name: t.exposeString('name', { description: 'As the provider gives it, or else their login.' }),
    login: t.exposeString('login', {
      description: 'What `setRole` knows them by: usually their e-mail address.',
    }),
    email: t.exposeString('email', { nullable: true, description: 'Where Sheaf writes to them.' }),
    lastSignInAt: t.expose('lastSignInAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When they last signed in.',
    }),
    roles: t.field({
      type: [PersonRoleType],
      description: 'Their roles for all projects, and for those that the viewer may read.',
      resolve: ({ roles }, _args, { principal }) =>
        roles.filter(({ projectId }) => may(principal, 'read', projectId ?? 'any')),
    }),
    sessions: t.loadableList({
      type: SessionType,
      description: 'Their sessions, the latest first. For themselves, and admins of all projects.',
      loaderOptions: UNCACHED,
      load: (ids: number[], { database }) => listSignIns(database, ids),
      resolve({ id }, _args, { principal }) {
        demandSessionsOf(principal, id);
        return id;
      },
    }),
  }),
});

/** With a `resolve` that gives an id, a field of a person who may have been removed since. */
export const personField = {
  type: PersonType,
  nullable: true,
  loaderOptions: UNCACHED,
  async load(ids: number[], { database }: Context) {
    const people = await findPeople(database, ids);
    return ids.map((id) => people.get(id) ?? null);
  },
} as const;

builder.queryField('people', (t) =>
  t.field({
    type: [PersonType],
    description: 'People, by their logins. Without a project it needs an admin of all projects.',
    args: { project: t.arg.string({ description: 'Only those with a role in this project.' }) },
    async resolve(_root, { project }, context) {
      if (typeof project === 'string')
        return listPeople(context.database, await projectFor(context, project, 'read'));
      demand(context.principal, 'administer', null);
      return listPeople(context.database);
    },
  }),
);

import { emailIn, login } from '../../../../features/people/login.js';
import { unassignEverywhere } from '../../../../groups/triage/assign.js';
import { Refusal } from '../../../../lib/refusal.js';
import { validate } from '../../../../lib/validate.js';
import { present, type Session } from '../../../../store/db/session.js';
import {
  addPerson,
  deletePerson,
  findPerson,
  hasRoleIn,
  setGivenRole,
  takeTurnWithPeople,
} from '../../../../store/people/people.js';
import { endSignIns, findSignIn } from '../../../../store/people/sign-ins.js';
import { demand } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { notFound, rowIdOf } from '../ids.js';
import { RoleType } from '../projects/token.js';
import { demandSessionsOf, PersonType } from './person.js';

/** The change holds on this server at once, and on others within a second. */
async function changeAccess<Result>(
  { database, authenticator }: Context,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const result = await database.write(async (session) => {
    await takeTurnWithPeople(session);
    return work(session);
  });
  authenticator.forget();
  return result;
}

async function personNamed({ database }: Context, written: string) {
  const person = await findPerson(database, { id: rowIdOf('Person', written) ?? -1 });
  if (!person) throw notFound('Person', written);
  return person;
}

builder.mutationFields((t) => ({
  setRole: t.field({
    type: PersonType,
    description:
      'Gives a person a role, or takes it. They need not have signed in yet. It needs an admin who covers as much.',
    args: {
      login: t.arg.string({
        required: true,
        description: "Their e-mail address, or the user name in the proxy's header.",
      }),
      project: t.arg.string({ description: 'The slug of the project; all projects by default.' }),
      role: t.arg({ type: RoleType, description: 'Null takes the role. Claimed roles stay.' }),
    },
    async resolve(_root, args, context) {
      const projectId =
        typeof args.project === 'string'
          ? await projectFor(context, args.project, 'administer')
          : null;
      demand(context.principal, 'administer', projectId);
      return changeAccess(context, async (session) => {
        // The login of someone with no verified address has a space, and can only be repeated.
        const repeated =
          args.login.includes(' ') && (await findPerson(session, { login: args.login }));
        const name = repeated ? repeated.login : validate(login, args.login, 'login');
        const known = await findPerson(session, { login: name });
        if (!args.role && !(known && (projectId === null || hasRoleIn(known, projectId))))
          throw new Refusal('NOT_FOUND', `${name} has no role to take.`);
        const { id } =
          known ?? (await addPerson(session, { login: name, name, email: emailIn(name) }));
        await setGivenRole(session, id, projectId, args.role ?? null);
        return present(await findPerson(session, { id }));
      });
    },
  }),
  removePerson: t.id({
    description:
      'Forgets a person, with their roles and sessions, unassigns their groups, and gives their id. It needs an admin of all projects.',
    args: { id: t.arg.id({ required: true, description: 'The id of the person.' }) },
    async resolve(_root, args, context) {
      demand(context.principal, 'administer', null);
      const person = await personNamed(context, args.id);
      const unassign = () =>
        unassignEverywhere(context.database, person, { actor: context.principal?.name });
      // First, so that a call that fails can be repeated. Then again, for what they were given meanwhile.
      await unassign();
      await changeAccess(context, (session) => deletePerson(session, person.id));
      await unassign();
      return args.id;
    },
  }),
  endSession: t.id({
    description: 'Signs one browser out and ends its subscriptions. It gives the id.',
    args: { id: t.arg.id({ required: true, description: 'The id of the session.' }) },
    async resolve(_root, args, context) {
      const signIn = await findSignIn(context.database, { id: rowIdOf('Session', args.id) ?? -1 });
      demandSessionsOf(context.principal, signIn?.personId);
      if (!signIn) throw notFound('Session', args.id);
      await changeAccess(context, (session) => endSignIns(session, { id: signIn.id }));
      return args.id;
    },
  }),
  endSessions: t.int({
    description: 'Signs a person out of every browser, and gives the number of those.',
    args: { person: t.arg.id({ required: true, description: 'The id of the person.' }) },
    async resolve(_root, args, context) {
      demandSessionsOf(context.principal, rowIdOf('Person', args.person));
      const { id: personId } = await personNamed(context, args.person);
      return changeAccess(context, (session) => endSignIns(session, { personId }));
    },
  }),
  signOut: t.boolean({
    description: 'Ends the session of this request. It gives false if there is none.',
    async resolve(_root, _args, context) {
      const id = context.principal?.signInId;
      if (id !== undefined) await changeAccess(context, (session) => endSignIns(session, { id }));
      return id !== undefined;
    },
  }),
}));

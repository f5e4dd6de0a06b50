import { Refusal } from '../../../../lib/refusal.js';
import {
  countHoldings,
  deleteProject,
  type Holdings,
} from '../../../../store/projects/delete-project.js';
import { readProject } from '../../../../store/projects/projects.js';
import { demand } from '../../../access/principal.js';
import { builder } from '../../builder.js';
import { projectFor, type Context } from '../../context.js';
import { globalId } from '../ids.js';
import { projectArg } from '../project-arg.js';

const ProjectDeletionType = builder.objectRef<Holdings>('ProjectDeletionPreview').implement({
  description: 'What would be deleted with a project.',
  fields: (t) => {
    const count = (name: keyof Holdings, description: string) =>
      t.expose(name, { type: 'Count', description });
    return {
      groupCount: count('groupCount', 'Its groups, of every status.'),
      errorCount: count('errorCount', 'The errors that those have counted.'),
      ruleCount: count('ruleCount', 'Its rules.'),
      pluginCount: count('pluginCount', 'Its registered plugins.'),
      artifactCount: count('artifactCount', 'Its uploaded files, such as source maps.'),
      dumpCount: count('dumpCount', 'Its minidumps.'),
      webhookCount: count('webhookCount', 'Its webhooks.'),
      tokenCount: count('tokenCount', 'The tokens for it alone that are not revoked.'),
      roleCount: count('roleCount', 'The roles that people have in it alone.'),
    };
  },
});

function projectToDelete(context: Context, slug: string): Promise<number> {
  demand(context.principal, 'administer', null);
  return projectFor(context, slug, 'administer');
}

builder.queryField('previewProjectDeletion', (t) =>
  t.field({
    type: ProjectDeletionType,
    description: 'What `deleteProject` would delete. It needs an admin of all projects.',
    args: { project: projectArg(t.arg) },
    resolve: async (_root, { project }, context) =>
      countHoldings(context.database, await projectToDelete(context, project)),
  }),
);

builder.mutationField('deleteProject', (t) =>
  t.id({
    description:
      'Deletes a project with all that it holds, and gives its id. It cannot be undone, and needs an admin of all projects. The last project stays.',
    args: {
      project: projectArg(t.arg),
      confirm: t.arg.string({
        required: true,
        description: 'The slug again, as a person typed it.',
      }),
    },
    async resolve(_root, args, context) {
      const id = await projectToDelete(context, args.project);
      await context.database.writeProject(id, async (transaction) => {
        // Read under the lock: for a second after a renaming, a server takes a slug for its former project.
        if ((await readProject(transaction, id)).slug !== args.confirm)
          throw new Refusal('BAD_INPUT', "confirm: this is not the project's slug.");
        await deleteProject(transaction);
      });
      context.authenticator.forget();
      context.cascades.forget(id);
      return globalId('Project', id);
    },
  }),
);

import { loadGraphClass } from '../../../../features/semantic/vector-index.js';
import { Refusal } from '../../../../lib/refusal.js';
import { countPendingKeys } from '../../../../store/keys/embedding-progress.js';
import { builder } from '../../builder.js';
import { projectFor } from '../../context.js';
import { projectArg } from '../project-arg.js';

interface Status {
  isOn: boolean;
  reason?: string;
  model?: string;
  runtime?: string;
  isBuiltIn?: boolean;
  pendingKeys?: number;
}

const StatusType = builder.objectRef<Status>('EmbeddingStatus').implement({
  description: "Whether a project's groups are compared by meaning.",
  fields: (t) => ({
    isOn: t.exposeBoolean('isOn', { description: 'A plugin embeds, and its model runs.' }),
    reason: t.exposeString('reason', { nullable: true, description: 'Why it is off.' }),
    model: t.exposeString('model', {
      nullable: true,
      description: 'The identity that vectors are stored under.',
    }),
    runtime: t.exposeString('runtime', {
      nullable: true,
      description:
        'What runs the model: `onnxruntime-node`, or the slower `onnxruntime-web`. Null when embedding is off, or a plugin does not say.',
    }),
    isBuiltIn: t.boolean({
      description: 'It is on with the small built-in encoder, and not with a pretrained model.',
      resolve: ({ isBuiltIn }) => isBuiltIn ?? false,
    }),
    pendingKeys: t.exposeInt('pendingKeys', {
      nullable: true,
      description: 'How many keys are yet to be embedded with this model.',
    }),
    hasFastIndex: t.boolean({
      description: 'False where usearch does not load. Each search then reads every vector.',
      resolve: () => loadGraphClass() !== null,
    }),
  }),
});

builder.queryFields((t) => ({
  embedding: t.field({
    type: StatusType,
    description: 'Whether embedding works for a project, and if not, why.',
    args: { project: projectArg(t.arg) },
    async resolve(_root, args, context): Promise<Status> {
      const projectId = await projectFor(context, args.project, 'read');
      try {
        const { space, embedder } = await context.embeddings.proven(projectId);
        const { model, runtime, isBuiltIn } = embedder;
        const pendingKeys = await countPendingKeys(context.database, space.scope);
        return { isOn: true, model, runtime, isBuiltIn, pendingKeys };
      } catch (error) {
        if (error instanceof Refusal) return { isOn: false, reason: error.message };
        throw error;
      }
    },
  }),
}));

import type { ProjectInQuery } from '../../../../features/proposals/gather-links.js';
import { whenOff } from '../../../../features/semantic/embeddings.js';
import type { KeyIndex } from '../../../../projects/key-index.js';
import type { Context } from '../../context.js';

/** What clusters and similar groups need of a project. */
export async function openProject(
  { database, cascades, embeddings, intake }: Context,
  projectId: number,
): Promise<ProjectInQuery & { index: KeyIndex }> {
  const embedding = await embeddings.ready(projectId).catch(whenOff);
  const { cascade, index } = await cascades.current(projectId);
  return { session: database, projectId, cascade, index, embedding, usage: intake.usage };
}

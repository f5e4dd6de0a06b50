import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { hubAccess } from '../../server/features/semantic/hub.js';
import { pulledFolder, RECOMMENDED_MODEL } from '../../server/features/semantic/model-folder.js';
import { pullModel } from '../../server/features/semantic/pull-model.js';
import { isAvailable } from './outside.js';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sheaf');
const PATIENCE_MS = 300_000;

/**
 * The folder of the recommended model, which is downloaded once and kept between runs. Undefined if
 * it cannot be had: its tests then skip, except in CI. Give it to a server as `embeddingModel`.
 */
export async function findRecommendedModel() {
  const dataDir = join(CACHE, `hub-${RECOMMENDED_MODEL.revision}`);
  const folder = pulledFolder(dataDir, RECOMMENDED_MODEL.name);
  if (existsSync(folder)) return folder;
  const failure = await pullModel(dataDir, {
    ...RECOMMENDED_MODEL,
    ...hubAccess(),
    replaces: false,
    signal: AbortSignal.timeout(PATIENCE_MS),
    onProgress: () => undefined,
  }).catch(({ message }) => message);
  return isAvailable(`the recommended model (${failure})`, !failure) ? folder : undefined;
}

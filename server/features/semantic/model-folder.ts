import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Config } from '../../config.js';

export type ModelConfig = Pick<Config, 'dataDir' | 'embeddingModel'>;

/** The word that stands for `RECOMMENDED_MODEL`. */
export const RECOMMENDED = 'recommended';
/** Pinned, so that servers that pull it at different times make the same vectors. */
export const RECOMMENDED_MODEL = {
  name: 'Xenova/all-MiniLM-L6-v2',
  revision: '751bff37182d3f1213fa05d7196b954e230abad9',
};

export function modelsFolder(dataDir: string): string {
  return resolve(dataDir, 'models');
}

export function pulledFolder(dataDir: string, name: string): string {
  return resolve(modelsFolder(dataDir), name);
}

/** Whether the recommended model is asked for, and has yet to be pulled. */
export function lacksRecommended({ dataDir, embeddingModel }: ModelConfig): boolean {
  return embeddingModel === RECOMMENDED && !findFolder(dataDir, embeddingModel);
}

/** What `embeddingModel` stands for; nothing if it is unset. It throws why there is no model. */
export function modelFolderOf({ dataDir, embeddingModel }: ModelConfig): string | undefined {
  if (embeddingModel === undefined) return undefined;
  if (embeddingModel === 'off') throw new Error('The option embeddingModel is "off".');
  const folder = findFolder(dataDir, embeddingModel);
  if (folder) return folder;
  const pulled = join(dataDir, 'models');
  throw new Error(
    `embeddingModel: ${embeddingModel} is no folder, and \`sheaf model pull\` has not put it in ${pulled}.`,
  );
}

function findFolder(dataDir: string, written: string): string | undefined {
  const places = [pulledFolder(dataDir, written), resolve(written)];
  if (written === RECOMMENDED) places.push(pulledFolder(dataDir, RECOMMENDED_MODEL.name));
  return places.find((path) => existsSync(path));
}

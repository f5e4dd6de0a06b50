import { z } from 'zod';
import {
  embeddingOptions,
  type Embedder,
  type EmbeddingOptions,
} from '../../engine/grouping/embedder.js';
import type { Plugin } from '../../engine/grouping/plugin.js';
import type { ConfiguredPlugin } from '../../engine/grouping/settings.js';
import { validate } from '../../lib/validate.js';
import { modelFolderOf, type ModelConfig } from './model-folder.js';

const sharedOptions = embeddingOptions.strip();
const embedderShape = z.object({ model: z.string().min(1).max(200), embed: z.function() });

export interface OpenModel extends Embedder {
  close(): Promise<void>;
}

/** The first plugin that embeds and is on, with the options that the server reads. */
export function embeddingPluginOf(
  plugins: ConfiguredPlugin[],
): { plugin: Plugin; options: EmbeddingOptions } | undefined {
  const found = plugins.find(({ plugin, enabled }) => enabled && plugin.embedder !== undefined);
  if (!found) return undefined;
  const { plugin, options } = found;
  return { plugin, options: validate(sharedOptions, options, `plugins.${plugin.name}.options`) };
}

/** Opens a plugin's embedder, and makes sure that what it gives are unit vectors of one length. */
export async function openModel(plugin: Plugin, config: ModelConfig): Promise<OpenModel> {
  const embedder = await plugin.embedder?.({ modelFolder: modelFolderOf(config) });
  if (!embedder) throw new Error(`${plugin.name} gave no embedder.`);
  validate(embedderShape, embedder, 'embedder');
  let width: number | undefined;
  return {
    model: `${plugin.name}@${plugin.version}:${embedder.model}`,
    isBuiltIn: embedder.isBuiltIn === true,
    get runtime() {
      return typeof embedder.runtime === 'string' ? embedder.runtime : undefined;
    },
    close: async () => embedder.close?.(),
    async embed(texts) {
      const vectors = await embedder.embed(texts);
      width ??= vectors[0]?.length;
      const isSound = (vector: Float32Array) => vector.length > 0 && vector.length === width;
      if (vectors.length !== texts.length || !vectors.every(isSound))
        throw new Error(`${plugin.name} must give one vector for each text, all of one length.`);
      return vectors.map(toUnit);
    },
  };
}

function toUnit(vector: Float32Array): Float32Array {
  const norm = Math.hypot(...vector);
  if (!Number.isFinite(norm)) throw new Error('A vector holds a value that is not a number.');
  return Float32Array.from(vector).map((value) => value / (norm || 1));
}

import { z } from 'zod';
import type { Features } from './matcher.js';

/** Turns texts into vectors. The server stores them, indexes them and merges by them. */
export interface Embedder {
  /** Changes whenever the same text would get another vector. All keys are then embedded again. */
  model: string;
  /** What runs the model, for the log and the API. It is read once the model has embedded. */
  readonly runtime?: string;
  /** True only of the small encoder that comes with Sheaf. */
  readonly isBuiltIn?: boolean;
  /** Gives a vector for each text, all of one length. Calls may overlap. */
  embed(texts: string[]): Promise<Float32Array[]>;
  close?(): Promise<void>;
}

export interface EmbedderContext {
  /** The folder that the server's `embeddingModel` stands for, if that is set. */
  modelFolder?: string;
}

const share = z.number().min(0).max(1);

/** The options that the server reads from a plugin that embeds. Use them, or extend them. */
export const embeddingOptions = z.strictObject({
  autoMerge: z.boolean().default(false).describe('Merges groups that mean the same, unasked.'),
  mergeThreshold: share.default(0.95).describe('The score from which autoMerge merges.'),
  similarThreshold: share.default(0.4).describe('The score from which a group counts as similar.'),
  eps: share.default(0.25).describe('The cosine distance up to which groups are neighbours.'),
  minSamples: z
    .int()
    .min(2)
    .max(30)
    .default(2)
    .describe('How many neighbours, itself included, make a group the core of a cluster.'),
});

export type EmbeddingOptions = z.output<typeof embeddingOptions>;

export function embeddedText({ type, template }: Features): string {
  return type ? `${type}: ${template}` : template;
}

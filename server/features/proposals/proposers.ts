import { proposeByEvidence } from '../../../plugins/embedding/evidence/index.js';
import type { Plugin } from '../../engine/grouping/plugin.js';
import type { ConfiguredPlugin } from '../../engine/grouping/settings.js';
import type { Embedding } from '../semantic/embeddings.js';
import type { Proposer } from './ask-plugin.js';

export function proposesOnCreation(plugin: Plugin): boolean {
  return plugin.propose !== undefined && plugin.proposing?.when !== 'asked';
}

/** The enabled plugins whose `propose` runs after the commit. */
export function proposersOnCreation(plugins: ConfiguredPlugin[]): Proposer[] {
  return proposersAmong(plugins).filter(({ plugin }) => proposesOnCreation(plugin));
}

/** Those whose `propose` runs in a query. Of the plugins that embed, only the one in use counts. */
export function proposersOnAsking(
  plugins: ConfiguredPlugin[],
  embedding: Embedding | undefined,
): Proposer[] {
  const proposers = proposersAmong(plugins).filter(
    ({ plugin }) =>
      plugin.proposing?.when === 'asked' &&
      (!plugin.embedder || plugin.name === embedding?.plugin.name),
  );
  // A plugin that only gives vectors gets the built-in plugin's judgement of them.
  if (embedding && !embedding.plugin.propose)
    proposers.push({ plugin: embedding.plugin, propose: proposeByEvidence, options: {} });
  return proposers;
}

function proposersAmong(plugins: ConfiguredPlugin[]): Proposer[] {
  return plugins.flatMap(({ plugin, enabled, options }) =>
    enabled && plugin.propose ? { plugin, propose: plugin.propose.bind(plugin), options } : [],
  );
}

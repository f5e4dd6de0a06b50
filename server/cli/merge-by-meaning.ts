import type { Cascade } from '../engine/grouping/cascade.js';
import type { MemoryGroup, MemoryGrouper } from '../engine/grouping/memory-grouper.js';
import { embeddingPluginOf, openModel } from '../features/semantic/model.js';
import { lacksRecommended, RECOMMENDED_MODEL } from '../features/semantic/model-folder.js';
import { messageOf, Refusal } from '../lib/refusal.js';
import { loadConfig, type ConfigFlags } from './load-config.js';

/** Applies automatic merging, where it is on. Gives each group that went, with the one that it joined. */
export async function mergeByMeaning(
  grouper: MemoryGrouper,
  cascade: Cascade,
  flags: ConfigFlags,
): Promise<Map<MemoryGroup, MemoryGroup>> {
  const chosen = embeddingPluginOf(cascade.plugins);
  if (!chosen?.options.autoMerge) return new Map();
  const { config } = loadConfig(flags, ['dataDir', 'embeddingModel']);
  const { planMerges } = await import('../features/semantic/merge-offline.js');
  try {
    if (lacksRecommended(config)) await pullRecommended(config.dataDir);
    const embedder = await openModel(chosen.plugin, config);
    const merges = await planMerges(
      grouper.groups,
      embedder,
      chosen.options.mergeThreshold,
    ).finally(() => embedder.close());
    grouper.merge(merges, chosen.plugin.name);
    return merges;
  } catch (error) {
    throw new Refusal('UNAVAILABLE', `autoMerge is on, but embedding is off. ${messageOf(error)}`);
  }
}

async function pullRecommended(dataDir: string): Promise<void> {
  const { hubAccess } = await import('../features/semantic/hub.js');
  const { pullWithProgress } = await import('./pull-with-progress.js');
  process.stderr.write(`Downloading ${RECOMMENDED_MODEL.name} to ${dataDir}\n`);
  await pullWithProgress(dataDir, { ...RECOMMENDED_MODEL, ...hubAccess(), replaces: false });
}

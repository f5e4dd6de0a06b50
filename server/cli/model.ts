import { Command } from 'commander';
import { z } from 'zod';
import { DEFAULT_HUB, hubAccess } from '../features/semantic/hub.js';
import { pulledFolder, RECOMMENDED, RECOMMENDED_MODEL } from '../features/semantic/model-folder.js';
import { validate } from '../lib/validate.js';
import { loadConfig, withConfigFlags, type ConfigFlags } from './load-config.js';
import { pullWithProgress } from './pull-with-progress.js';
import { printLines } from './terminal.js';

const modelName = z
  .string()
  .regex(
    /^\w[\w.-]*\/\w[\w.-]*$/,
    `write ${RECOMMENDED} or OWNER/MODEL, as in ${RECOMMENDED_MODEL.name}`,
  );

interface Flags extends ConfigFlags {
  hub?: string;
  revision?: string;
}

export function modelCommand(): Command {
  return new Command('model')
    .description('manage embedding models')
    .addCommand(
      withConfigFlags(new Command('pull'), ['dataDir'])
        .description('download a sentence encoder in the Hugging Face ONNX layout')
        .argument(
          '[name]',
          `OWNER/MODEL, or ${RECOMMENDED} for ${RECOMMENDED_MODEL.name}`,
          RECOMMENDED,
        )
        .option(
          '--hub <url>',
          `the hub to download from; HF_TOKEN signs in to it (HF_ENDPOINT; default: ${DEFAULT_HUB})`,
        )
        .option(
          '--revision <name>',
          `a branch, tag or commit (default: main, or a fixed commit for ${RECOMMENDED})`,
        )
        .action(pull),
    );
}

async function pull(written: string, flags: Flags): Promise<void> {
  const { name, revision } =
    written === RECOMMENDED
      ? RECOMMENDED_MODEL
      : { name: validate(modelName, written, 'name'), revision: 'main' };
  const { dataDir } = loadConfig(flags, ['dataDir']).config;
  await pullWithProgress(dataDir, {
    ...hubAccess(flags.hub),
    name,
    revision: flags.revision ?? revision,
    replaces: true,
  });
  await printLines([
    `Saved in ${pulledFolder(dataDir, name)}`,
    `Use it with: sheaf serve --embedding-model ${written}`,
  ]);
}

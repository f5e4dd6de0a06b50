import { Command } from 'commander';
import { DATABASE_OPTIONS, loadConfig, withConfigFlags, type ConfigFlags } from './load-config.js';
import { printLines } from './terminal.js';
import { runTransfer, upgradeNote } from './transfer.js';

export function restoreCommand(): Command {
  return withConfigFlags(new Command('restore'), DATABASE_OPTIONS)
    .description('put a backup into an empty data folder or PostgreSQL database')
    .argument('<file>', 'a file from `sheaf backup`, of either database')
    .action(restoreFrom);
}

async function restoreFrom(file: string, flags: ConfigFlags): Promise<void> {
  const { config } = loadConfig(flags, DATABASE_OPTIONS);
  const done = await runTransfer('Restored', ({ restore }, watcher) =>
    restore(file, config, watcher),
  );
  await printLines([...upgradeNote(done), 'Start the server on it.']);
}

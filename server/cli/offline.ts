import type { Command } from 'commander';
import { readErrors, type FileError } from '../engine/files/read-errors.js';
import { nameOf, STANDARD_INPUT } from '../engine/files/read-text.js';
import { Cascade } from '../engine/grouping/cascade.js';
import {
  acceptSettings,
  overlaySettings,
  type GroupingSettings,
} from '../engine/grouping/settings.js';
import { Refusal } from '../lib/refusal.js';
import { withRules } from '../projects/with-rules.js';
import { loadConfigAndPlugins, withConfigFlags, type ConfigFlags } from './load-config.js';
import { Progress } from './progress.js';
import { rulesIn } from './rules-file.js';
import { warn } from './terminal.js';

export interface OfflineFlags extends ConfigFlags {
  rules?: string[];
  plugin?: string[];
  sandbox?: boolean;
  without?: string[];
  option?: string[];
  encoding?: string;
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the flags of a command that groups files with no server. */
export function withOfflineFlags(command: Command): Command {
  return withConfigFlags(command, [])
    .option('--rules <file>', 'rules in any format; may be repeated', repeatable)
    .option('--plugin <file>', 'add a plugin from a file or package; may be repeated', repeatable)
    .option('--sandbox', 'run each --plugin file as a registered plugin')
    .option('--without <plugin>', 'turn a plugin off; may be repeated', repeatable)
    .option(
      '--option <plugin.name=value>',
      'set an option, such as similarity.mergeThreshold=0.9; may be repeated',
      repeatable,
    )
    .option('--encoding <name>', 'the encoding of files that are neither UTF-8 nor UTF-16');
}

/** The cascade that the server would use with this config file, changed by the flags. */
export async function cascadeFrom(flags: OfflineFlags): Promise<Cascade> {
  if (flags.sandbox && !flags.plugin)
    throw new Refusal('BAD_INPUT', '--sandbox also needs --plugin.');
  const { config, plugins } = await loadConfigAndPlugins(
    flags.sandbox ? { ...flags, plugin: [] } : flags,
    [],
  );
  const changes: GroupingSettings[] = [
    ...(flags.without ?? []).map((name) => ({ plugins: { [name]: { enabled: false } } })),
    ...(flags.option ?? []).map(readOption),
  ];
  let grouping = { plugins, settings: changes.reduce(overlaySettings, config.grouping) };
  if (flags.sandbox) {
    const { withSandboxed } = await import('./sandbox-flag.js');
    grouping = await withSandboxed(grouping, flags.plugin ?? [], reportProblem);
  }
  return new Cascade(
    withRules(grouping.plugins, await rulesIn(flags.rules ?? [], flags.encoding)),
    acceptSettings(grouping.plugins, grouping.settings),
  );
}

function readOption(written: string): GroupingSettings {
  const [, plugin, name, text = ''] = /^([^.=]+)\.([^=]+)=(.*)$/s.exec(written) ?? [];
  if (!plugin || !name) throw new Refusal('BAD_INPUT', '--option: write it as plugin.name=value.');
  return { plugins: { [plugin]: { options: { [name]: jsonOrText(text) } } } };
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Warns of a bad record. The command goes on, and fails at its end. */
export function reportProblem(message: string): void {
  warn(message);
  process.exitCode = 1;
}

/** Reads the files, or else standard input, showing progress. */
export async function* errorsIn(
  files: string[],
  { encoding }: OfflineFlags,
): AsyncGenerator<FileError[]> {
  const progress = new Progress();
  let count = 0;
  try {
    for (const file of files.length > 0 ? files : [STANDARD_INPUT]) {
      let isWarned = false;
      const onGuess = () => {
        if (!isWarned)
          warn(
            `${nameOf(file)} is not all UTF-8; the rest is read as Windows-1252. See --encoding.`,
          );
        isWarned = true;
      };
      for await (const errors of readErrors(file, {
        encoding,
        onGuess,
        onProblem: reportProblem,
      })) {
        yield errors;
        count += errors.length;
        progress.update(`${count.toLocaleString('en')} errors read`);
      }
    }
  } finally {
    progress.clear();
  }
}

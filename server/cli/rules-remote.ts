import { Command, Option } from 'commander';
import { z } from 'zod';
import { RULE_FORMATS, type RuleFormat } from '../../plugins/rules/index.js';
import { Refusal } from '../lib/refusal.js';
import { ALL_OPTIONS, loadConfig, withConfigFlags, type ConfigFlags } from './load-config.js';
import { callRemote, remoteFrom, withRemoteFlags, type RemoteFlags } from './remote.js';

export interface RulesFlags extends ConfigFlags, RemoteFlags {
  ruleFormat?: RuleFormat;
  encoding?: string;
}

export function rulesSubcommand(name: string, description: string): Command {
  return withRemoteFlags(withConfigFlags(new Command(name), [])).description(description);
}

export function ruleFormatOption(description: string): Option {
  return new Option('--rule-format <format>', description).choices(RULE_FORMATS);
}

export function withFileFlags(command: Command): Command {
  return command
    .addOption(ruleFormatOption('the format of the file (default: detected)'))
    .option('--encoding <name>', 'the encoding of a file that is neither UTF-8 nor UTF-16');
}

/** Sends an operation that has `$project`, and perhaps `$format`. */
export function askAboutRules<Data>(
  flags: RulesFlags,
  query: string,
  variables: Record<string, unknown>,
  data: z.ZodType<Data>,
): Promise<Data> {
  const remote = remoteFrom(flags, loadConfig(flags, ALL_OPTIONS).config);
  if (!remote.token) {
    throw new Refusal(
      'UNAUTHENTICATED',
      'This needs a token: set SHEAF_TOKEN or pass --token. At each start, the server prints the command that issues one.',
    );
  }
  const format = flags.ruleFormat?.toUpperCase().replace('-', '_');
  return callRemote(remote, query, { project: flags.project, format, ...variables }, data);
}

const LIST = `query ($project: String!) {
  rules(project: $project) {
    id name format source note enabled drop group { id } author hitCount lastHitAt
  }
}`;

const listedRule = z.object({
  id: z.string(),
  name: z.string(),
  format: z.string(),
  source: z.string(),
  note: z.string().nullable(),
  enabled: z.boolean(),
  drop: z.boolean(),
  group: z.object({ id: z.string() }).nullable(),
  author: z.string(),
  hitCount: z.number(),
  lastHitAt: z.string().nullable(),
});

export async function fetchRules(flags: RulesFlags) {
  return (await askAboutRules(flags, LIST, {}, z.object({ rules: z.array(listedRule) }))).rules;
}

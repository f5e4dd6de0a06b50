import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { z } from 'zod';
import { configSchema, NEEDS, type Config } from '../config.js';
import { parseJson } from '../engine/files/parse-json.js';
import { readTextFile } from '../engine/files/read-text.js';
import type { Plugin } from '../engine/grouping/plugin.js';
import { acceptSettings, configurePlugins, overlaySettings } from '../engine/grouping/settings.js';
import { Refusal } from '../lib/refusal.js';
import { validate } from '../lib/validate.js';

const DEFAULT_FILE = 'sheaf.config.json';

/** The options that a flag or a variable can set, each with its variable. */
const VARIABLES = {
  host: 'HOST',
  port: 'PORT',
  dataDir: 'SHEAF_DATA_DIR',
  databaseUrl: 'DATABASE_URL',
  adminToken: 'SHEAF_ADMIN_TOKEN',
  publicUrl: 'SHEAF_PUBLIC_URL',
  corsOrigins: 'SHEAF_CORS_ORIGINS',
  maxBodyBytes: 'SHEAF_MAX_BODY_BYTES',
  maxAnswerBytes: 'SHEAF_MAX_ANSWER_BYTES',
  maxDumpBytes: 'SHEAF_MAX_DUMP_BYTES',
  outageHoldSeconds: 'SHEAF_OUTAGE_HOLD_SECONDS',
  errorsPerMinute: 'SHEAF_ERRORS_PER_MINUTE',
  errorBurst: 'SHEAF_ERROR_BURST',
  intakeThreads: 'SHEAF_INTAKE_THREADS',
  storageMb: 'SHEAF_STORAGE_MB',
  newGroupsPerDay: 'SHEAF_NEW_GROUPS_PER_DAY',
  keepDays: 'SHEAF_KEEP_DAYS',
  keepPerGroup: 'SHEAF_KEEP_PER_GROUP',
  keepDumpDays: 'SHEAF_KEEP_DUMP_DAYS',
  keepUploadDays: 'SHEAF_KEEP_UPLOAD_DAYS',
  keepFeedDays: 'SHEAF_KEEP_FEED_DAYS',
  slowSubscriberSeconds: 'SHEAF_SLOW_SUBSCRIBER_SECONDS',
  pruneByPartition: 'SHEAF_PRUNE_BY_PARTITION',
  allowPrivateWebhooks: 'SHEAF_ALLOW_PRIVATE_WEBHOOKS',
  smtpUrl: 'SHEAF_SMTP_URL',
  mailFrom: 'SHEAF_MAIL_FROM',
  oidcIssuer: 'SHEAF_OIDC_ISSUER',
  oidcClientId: 'SHEAF_OIDC_CLIENT_ID',
  oidcClientSecret: 'SHEAF_OIDC_CLIENT_SECRET',
  oidcScopes: 'SHEAF_OIDC_SCOPES',
  oidcGroupsClaim: 'SHEAF_OIDC_GROUPS_CLAIM',
  oidcTrustEmail: 'SHEAF_OIDC_TRUST_EMAIL',
  proxyUserHeader: 'SHEAF_PROXY_USER_HEADER',
  proxyGroupsHeader: 'SHEAF_PROXY_GROUPS_HEADER',
  trustedProxies: 'SHEAF_TRUSTED_PROXIES',
  groupRoles: 'SHEAF_GROUP_ROLES',
  sessionHours: 'SHEAF_SESSION_HOURS',
  embeddingModel: 'SHEAF_EMBEDDING_MODEL',
  logLevel: 'SHEAF_LOG_LEVEL',
} satisfies Record<Exclude<keyof Config, 'plugins' | 'grouping'>, string>;

type OptionName = keyof typeof VARIABLES;

export const ALL_OPTIONS = Object.keys(VARIABLES) as OptionName[];
export const DATABASE_OPTIONS: OptionName[] = ['dataDir', 'databaseUrl'];

export type ConfigFlags = Partial<Record<OptionName | 'config', string>>;

function flagOf(name: OptionName): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function withConfigFlags(command: Command, names: OptionName[]): Command {
  command.option(
    '--config <file>',
    `a config file (SHEAF_CONFIG; default: ${DEFAULT_FILE}, if there)`,
  );
  for (const name of names) {
    const schema = configSchema.shape[name];
    const fallback = schema.parse(undefined);
    const shown = [fallback]
      .flat()
      .filter((one) => typeof one !== 'object')
      .join(',');
    const note = shown && `; default: ${shown}`;
    const value = typeof fallback === 'boolean' ? '[value]' : '<value>';
    command.option(`${flagOf(name)} ${value}`, `${schema.description} (${VARIABLES[name]}${note})`);
  }
  return command;
}

/** A flag wins over a variable, and a variable over the file. Only `names` are read from the first two. */
export function loadConfig(
  flags: ConfigFlags,
  names: OptionName[],
): { config: Config; file?: string } {
  const file =
    flags.config ??
    (process.env['SHEAF_CONFIG'] || (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined));
  const given: Record<string, unknown> = file ? readConfigFile(file) : {};
  for (const name of names) {
    const value = flags[name] ?? (process.env[VARIABLES[name]]?.trim() || undefined);
    if (value === undefined) continue;
    const schema: z.ZodType = configSchema.shape[name];
    given[name] = validate(
      schema,
      value,
      flags[name] === undefined ? VARIABLES[name] : flagOf(name),
    );
  }
  const config = validate(configSchema, given, `${file}: config`);
  refuseLoneOptions(config, names);
  return { config, file };
}

function refuseLoneOptions(config: Config, names: OptionName[]): void {
  const isSet = (name: OptionName) => [config[name] ?? []].flat().length > 0;
  for (const name of names.filter(isSet)) {
    const missing = names.find((other) => NEEDS[name]?.includes(other) && !isSet(other));
    if (missing)
      throw new Refusal(
        'BAD_INPUT',
        `${flagOf(name)} also needs ${flagOf(missing)} or ${VARIABLES[missing]}.`,
      );
  }
}

/** For the commands that group: it also runs the code of the plugins that are named. */
export async function loadConfigAndPlugins(
  flags: ConfigFlags & { plugin?: string[] },
  names: OptionName[],
): Promise<{ config: Config; plugins: Plugin[] }> {
  const { config, file } = loadConfig(flags, names);
  // The other commands start faster without the built-in plugins.
  const { installPlugins } = await import('../projects/plugins/installed/install-plugins.js');
  const { plugins, settings } = await installPlugins([
    ...config.plugins.map((entry, index) => ({
      ...entry,
      folder: resolve(dirname(file ?? '.')),
      origin: `${file}: config.plugins[${index}]`,
    })),
    ...(flags.plugin ?? []).map((module) => ({
      module,
      enabled: true,
      folder: process.cwd(),
      origin: '--plugin',
      mayReplace: true,
    })),
  ]);
  try {
    config.grouping = acceptSettings(plugins, overlaySettings(settings, config.grouping));
    // A flag may yet give a plugin the options that it needs.
    if (!flags.plugin) configurePlugins(plugins, config.grouping);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal('BAD_INPUT', `${file}: config.grouping: ${error.message}`);
  }
  return { config, plugins };
}

function readConfigFile(file: string): Record<string, unknown> {
  const text = readTextFile(file);
  const written = validate(
    z.record(z.string(), z.unknown()),
    parseJson(text.trim() ? text : '{}', file),
    `${file}: config`,
  );
  const given = Object.fromEntries(Object.entries(written).filter(([, value]) => value !== null));
  if (typeof given['dataDir'] === 'string')
    given['dataDir'] = resolve(dirname(file), given['dataDir']);
  if (typeof given['embeddingModel'] === 'string' && given['embeddingModel'].startsWith('.'))
    given['embeddingModel'] = resolve(dirname(file), given['embeddingModel']);
  return given;
}

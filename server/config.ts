import { isIP } from 'node:net';
import { z } from 'zod';
import { groupingSettings } from './engine/grouping/settings.js';

/** Flags and variables are text, and a config file may hold real numbers and lists. */
export function wholeNumber(least: number, most: number) {
  const error = `use a whole number from ${least} to ${most}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\d+$/.test(value.trim()) ? Number(value) : value),
    z.int({ error }).min(least, { error }).max(most, { error }),
  );
}

function list<Item>(item: z.ZodType<Item>, separator = /[\s,]+/) {
  return z.preprocess(
    (value) => (typeof value === 'string' ? value.split(separator).filter(Boolean) : value),
    z.array(item),
  );
}

const days = wholeNumber(0, 36_500);
const yesOrNo = z.union([z.boolean(), z.stringbool()], { error: 'use true or false' });

export const httpAddress = z
  .url({ protocol: /^https?$/, error: 'use an http:// or https:// URL' })
  .transform((url) => url.replace(/\/+$/, ''));

const origin = z
  .string()
  .transform((written) => (written === '*' ? written : (URL.parse(written)?.origin ?? 'null')))
  .refine((read) => read !== 'null', 'use * or origins such as https://app.example.com');

const headerName = z
  .string()
  .regex(/^[\w-]+$/, 'use the name of a header, such as X-Forwarded-Email')
  .transform((name) => name.toLowerCase());

const addressRange = z.string().refine((range) => {
  const [, address = '', prefix = '1'] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  const bits = { 4: 32, 6: 128 }[isIP(address)] ?? 0;
  return Number(prefix) >= 1 && Number(prefix) <= bits;
}, "use the proxy's own IP address or range, such as 10.0.0.5 or 10.0.0.0/24");

const GROUP_ROLE = /^(.+)=\s*(read|write|admin)(?::(\S+))?$/i;

const groupRole = z.preprocess(
  (value) => {
    const [, group, role, project] =
      GROUP_ROLE.exec(typeof value === 'string' ? value.trim() : '') ?? [];
    return group ? { group: group.trim(), role, project } : value;
  },
  z.strictObject(
    {
      group: z.string().min(1),
      role: z
        .string()
        .toUpperCase()
        .pipe(z.enum(['READ', 'WRITE', 'ADMIN'])),
      project: z.string().optional(),
    },
    { error: 'use GROUP=ROLE or GROUP=ROLE:PROJECT, such as developers=write:shop' },
  ),
);

/** The role that members of a group have in one project, or else in all. */
export type GroupRole = z.output<typeof groupRole>;

const pluginEntry = z.preprocess(
  (value) => (typeof value === 'string' ? { module: value } : value),
  z.strictObject({
    module: z.string({ error: 'name a file or a package' }).trim().min(1),
    options: z.record(z.string(), z.unknown()).optional(),
    enabled: z.boolean().optional(),
  }),
);

export type PluginEntry = z.output<typeof pluginEntry>;

/** The server's options. Each description is also the help of its flag. */
export const configSchema = z.strictObject({
  host: z.string().min(1).default('127.0.0.1').describe('the address to listen on'),
  port: wholeNumber(0, 65_535).default(4000).describe('the port to listen on; 0 picks a free one'),
  dataDir: z
    .string()
    .min(1)
    .default('./sheaf-data')
    .describe('the folder of the SQLite file and pulled models'),
  databaseUrl: z
    .string()
    .regex(/^postgres(?:ql)?:\/\//, 'use a postgresql:// URL, or leave it unset for SQLite')
    .optional()
    .describe('a postgresql:// URL, to use in place of SQLite'),
  adminToken: z
    .string()
    .regex(/^[!-~]+$/, 'use ASCII without spaces, as it travels in a header')
    .optional()
    .describe('an admin token of your own, in place of a generated one'),
  publicUrl: httpAddress
    .optional()
    .describe('the URL that clients use, where a proxy is in between'),
  corsOrigins: list(origin).default(['*']).describe('the origins that browsers may call from'),
  maxBodyBytes: wholeNumber(1024, 2 ** 28)
    .default(20 * 2 ** 20)
    .describe('the largest request body, also once decompressed'),
  maxAnswerBytes: wholeNumber(2 ** 20, 2 ** 28)
    .default(20 * 2 ** 20)
    .describe('the largest answer to a GraphQL operation'),
  maxDumpBytes: wholeNumber(1024, 2 ** 30)
    .default(100 * 2 ** 20)
    .describe('the largest minidump with its attachments, also once decompressed'),
  outageHoldSeconds: wholeNumber(0, 600)
    .default(25)
    .describe("how long an SDK's request waits for a database that is away"),
  errorsPerMinute: wholeNumber(0, 1e9)
    .optional()
    .describe('the rate limit of projects that have none of their own'),
  errorBurst: wholeNumber(1, 1e9).optional().describe('how many errors that limit lets in at once'),
  intakeThreads: wholeNumber(0, 64)
    .optional()
    .describe(
      'the most threads that read errors under load; by default one less than the cores, up to 3',
    ),
  storageMb: wholeNumber(0, 1e9)
    .optional()
    .describe(
      'megabytes that one project may store before its noisiest groups are thinned; 0 is no limit',
    ),
  newGroupsPerDay: wholeNumber(0, 1e9)
    .optional()
    .describe(
      'new groups that one project may get in a day, after which they share one; 0 is no limit',
    ),
  keepDays: days.default(0).describe('days to store an error for; 0 is for ever'),
  keepPerGroup: wholeNumber(0, 1e9).default(0).describe('errors to store of one group; 0 is all'),
  keepDumpDays: days.default(0).describe('days to store a minidump for; 0 is as long as its error'),
  keepUploadDays: days
    .default(0)
    .describe('days to store an upload that no error needs; 0 is for ever'),
  keepFeedDays: days
    .default(7)
    .describe('days for which a subscription can be resumed; 0 is for ever'),
  pruneByPartition: yesOrNo
    .default(false)
    .describe('on PostgreSQL, let an expired error wait until its whole partition can be dropped'),
  slowSubscriberSeconds: wholeNumber(1, 3600)
    .default(30)
    .describe('how long a subscriber may stall before it is cut off'),
  allowPrivateWebhooks: yesOrNo
    .default(false)
    .describe('let webhooks call private and loopback addresses'),
  smtpUrl: z
    .url({ protocol: /^smtps?$/, error: 'use an smtp:// or smtps:// URL' })
    .optional()
    .describe('the mail server that alerts are sent through'),
  mailFrom: z.string().min(1).optional().describe('the sender of those e-mails'),
  oidcIssuer: z
    .url({ protocol: /^https?$/, error: "use the provider's https:// URL" })
    .optional()
    .describe('the OpenID Connect provider that people sign in with'),
  oidcClientId: z.string().min(1).optional().describe("Sheaf's client id at that provider"),
  oidcClientSecret: z.string().min(1).optional().describe('the secret of that client'),
  oidcScopes: list(z.string())
    .default(['email', 'profile'])
    .describe('the scopes to ask for, besides openid'),
  oidcGroupsClaim: z
    .string()
    .min(1)
    .default('groups')
    .describe("the claim that lists a person's groups"),
  oidcTrustEmail: yesOrNo
    .default(false)
    .describe('take an e-mail address as verified where the provider does not say'),
  proxyUserHeader: headerName.optional().describe('the header in which a proxy names the person'),
  proxyGroupsHeader: headerName.optional().describe('the header in which it lists their groups'),
  trustedProxies: list(addressRange)
    .default([])
    .describe('the addresses whose headers are believed'),
  groupRoles: list(groupRole, /\s*,\s*/)
    .default([])
    .describe('the roles of groups, as GROUP=ROLE or GROUP=ROLE:PROJECT'),
  sessionHours: wholeNumber(1, 8760).default(24).describe('how long a sign-in lasts'),
  embeddingModel: z
    .string()
    .min(1)
    .optional()
    .describe(
      'in place of the built-in model: recommended (a pretrained one; downloads 91 MB once), a pulled model, a folder or off',
    ),
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info')
    .describe('debug, info, warn, error or silent'),
  plugins: z.array(pluginEntry).default([]),
  grouping: groupingSettings.default({}),
});

export type Config = z.output<typeof configSchema>;

/** Options that work only together with others. */
export const NEEDS: Partial<Record<keyof Config, (keyof Config)[]>> = {
  smtpUrl: ['mailFrom'],
  oidcIssuer: ['oidcClientId', 'publicUrl'],
  oidcClientId: ['oidcIssuer'],
  proxyUserHeader: ['trustedProxies', 'publicUrl'],
  proxyGroupsHeader: ['proxyUserHeader'],
};

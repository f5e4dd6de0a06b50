import { z } from 'zod';
import { LEVELS } from '../../../../engine/event/level.js';
import { SIZES } from '../../../../engine/event/sizes.js';
import { NO_SMTP } from '../../../../features/alerts/mail/mail-delivery.js';
import { mailtoOf } from '../../../../features/alerts/mail/recipients.js';
import { withPasswordOf } from '../../../../features/alerts/shown-url.js';
import { LONGEST_MINUTES } from '../../../../features/alerts/triggers/trigger.js';
import { enforceLimit } from '../../../../lib/limits.js';
import { Refusal } from '../../../../lib/refusal.js';
import { validate } from '../../../../lib/validate.js';
import { PLAIN_RULE, type AlertRule } from '../../../../store/alerts/rule.js';
import type { Webhook, WebhookSettings } from '../../../../store/projects/webhooks.js';
import { builder } from '../../builder.js';
import type { Context } from '../../context.js';
import { TagFilterInput } from '../filters.js';
import { LevelType } from '../scalars.js';
import { ABOUT, FormatType, MeasureType } from './webhook-settings.js';

export const ASSIGNEES_ARE_BUILT_IN =
  'Sheaf makes the webhook for assignees itself. It can only be turned off and on, with input.enabled.';

const DEFAULTS = { format: 'JSON', onCreated: true, onRegressed: true, enabled: true };
const DEFAULT_AGE_HOURS = 24;
const HOURS_A_YEAR = 8760;
const LONGEST_ADDRESS = 254;

const ThresholdInput = builder.inputType('AlertThresholdInput', {
  description: 'As `AlertThreshold`.',
  fields: (t) => ({
    count: t.int({ required: true, description: ABOUT.count }),
    of: t.field({
      type: MeasureType,
      required: true,
      defaultValue: 'ERRORS',
      description: ABOUT.of,
    }),
    minutes: t.int({ required: true, defaultValue: 60, description: ABOUT.minutes }),
  }),
});

const SpikeInput = builder.inputType('AlertSpikeInput', {
  description: 'As `AlertSpike`.',
  fields: (t) => ({
    factor: t.float({ required: true, defaultValue: 10, description: ABOUT.factor }),
    minimum: t.int({ required: true, defaultValue: 100, description: ABOUT.minimum }),
  }),
});

export const WebhookInput = builder.inputType('WebhookInput', {
  description:
    'Settings of a webhook. A new one needs `url` or `recipients`, and is on for new groups and regressions by default.',
  fields: (t) => ({
    url: t.string({ description: ABOUT.url }),
    recipients: t.stringList({ description: ABOUT.recipients }),
    format: t.field({ type: FormatType, description: ABOUT.format }),
    onCreated: t.boolean({ description: ABOUT.onCreated }),
    onRegressed: t.boolean({ description: ABOUT.onRegressed }),
    enabled: t.boolean({ description: ABOUT.enabled }),
    environments: t.stringList({ description: ABOUT.environments }),
    levels: t.field({ type: [LevelType], description: ABOUT.levels }),
    tags: t.field({ type: [TagFilterInput], description: ABOUT.tags }),
    ignoreOlderThanHours: t.int({
      description: `${ABOUT.ignoreOlderThanHours} It is ${DEFAULT_AGE_HOURS} by default.`,
    }),
    digest: t.boolean({ description: `${ABOUT.digest} It is on by default, except for JSON.` }),
    threshold: t.field({
      type: ThresholdInput,
      description: `${ABOUT.threshold} Null removes it.`,
    }),
    spike: t.field({ type: SpikeInput, description: `${ABOUT.spike} Null removes it.` }),
  }),
});

type Input = typeof WebhookInput.$inferInput;

const distinct = <Item>(items: Item[]) => [...new Set(items)];
const label = z.string().max(SIZES.label);

const webhookUrl = z
  .url({ protocol: /^https?$/, error: 'use an http:// or https:// URL' })
  .max(SIZES.url)
  .transform((url) => new URL(url).href);

const address = z
  .email({
    pattern: /^[\w.+'=-]+@[a-z\d][a-z\d.-]*$/i,
    error: 'use an address such as ada@example.com',
  })
  .max(LONGEST_ADDRESS);

const ruleChanges = z
  .object({
    environments: z.array(label.min(1)).transform(distinct),
    levels: z.array(z.enum(LEVELS)).transform(distinct),
    tags: z.array(z.object({ name: label.min(1), value: label })),
    ignoreOlderThanHours: z.int().min(0).max(HOURS_A_YEAR),
    digest: z.boolean(),
    threshold: z
      .object({
        count: z.int().min(1),
        of: z.enum(['ERRORS', 'USERS']),
        minutes: z.int().min(1).max(LONGEST_MINUTES),
      })
      .nullable(),
    spike: z.object({ factor: z.number().gt(1), minimum: z.int().min(1) }).nullable(),
  })
  .partial();

/** Null leaves a setting as it is. Only a trigger has no other way to say "none". */
function given(input: Input): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(input).filter(
      ([name, value]) =>
        value !== undefined && (value !== null || name === 'threshold' || name === 'spike'),
    ),
  );
}

function readRuleChanges(input: Input): Partial<AlertRule> {
  for (const name of ['environments', 'tags'] as const)
    enforceLimit('alertFilterValues', input[name]?.length ?? 0, `input.${name} has too many`);
  return validate(ruleChanges, given(input), 'input');
}

function readSwitches({
  format,
  onCreated,
  onRegressed,
  enabled,
}: Input): Partial<WebhookSettings> {
  return given({ format, onCreated, onRegressed, enabled });
}

/** All of a new webhook but where its alerts go. */
export function readNewRule(input: Input) {
  const switches = { ...DEFAULTS, ...readSwitches(input) };
  // A program that reads JSON gets no kind of body that it did not ask for.
  const defaults = { ignoreOlderThanHours: DEFAULT_AGE_HOURS, digest: switches.format !== 'JSON' };
  return { switches, rule: { ...PLAIN_RULE, ...defaults, ...readRuleChanges(input) } };
}

async function acceptUrl({ alerts }: Context, format: string, { url, recipients }: Input) {
  if (format !== 'EMAIL') {
    if (recipients?.length)
      throw new Refusal('BAD_INPUT', 'input.recipients: needs the format EMAIL');
    const accepted = validate(webhookUrl, url, 'input.url');
    await alerts.checkUrl(accepted);
    return accepted;
  }
  if (url)
    throw new Refusal('BAD_INPUT', 'input.url: the format EMAIL takes input.recipients instead');
  enforceLimit('alertRecipients', recipients?.length ?? 0, 'input.recipients has too many');
  return mailtoOf(
    distinct(validate(z.array(address).min(1), recipients ?? [], 'input.recipients')),
  );
}

export async function readNewWebhook(context: Context, input: Input) {
  const { switches, rule } = readNewRule(input);
  if (switches.format === 'ASSIGNEE') throw new Refusal('BAD_INPUT', ASSIGNEES_ARE_BUILT_IN);
  if (switches.format === 'EMAIL' && !context.alerts.canMail)
    throw new Refusal('BAD_INPUT', NO_SMTP);
  const url = await acceptUrl(context, switches.format, input);
  return { settings: { ...switches, url, serverUrl: context.caller.serverUrl }, rule };
}

export async function readChanges(context: Context, stored: Webhook, input: Input) {
  const format = input.format ?? stored.format;
  const isBuiltIn = format === 'ASSIGNEE' || stored.format === 'ASSIGNEE';
  if (isBuiltIn && Object.keys(given(input)).some((name) => name !== 'enabled'))
    throw new Refusal('BAD_INPUT', ASSIGNEES_ARE_BUILT_IN);
  // Its pending deliveries are written already, and could not be sent the other way.
  if ((format === 'EMAIL') !== (stored.format === 'EMAIL'))
    throw new Refusal(
      'BAD_INPUT',
      'input.format: cannot change to or from EMAIL. Create another webhook.',
    );
  const settings = { ...readSwitches(input), serverUrl: context.caller.serverUrl };
  if (
    typeof input.url === 'string' ||
    input.recipients?.length ||
    (input.recipients && format === 'EMAIL')
  )
    settings.url = withPasswordOf(stored.url, await acceptUrl(context, format, input));
  return { settings, rule: readRuleChanges(input) };
}

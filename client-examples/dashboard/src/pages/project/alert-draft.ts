// A rule as its form holds it. Numbers and lists stay text while they are typed.
import type {
  AlertMeasure,
  Level,
  ProjectWebhooksQuery,
  WebhookFormat,
  WebhookInput,
} from '../../generated/graphql';

export type SavedWebhook = ProjectWebhooksQuery['webhooks'][number];

export interface AlertDraft {
  /** Set for a saved webhook. */
  id?: string;
  format: WebhookFormat;
  url: string;
  recipients: string;
  enabled: boolean;
  digest: boolean;
  onCreated: boolean;
  onRegressed: boolean;
  hasThreshold: boolean;
  count: string;
  of: AlertMeasure;
  minutes: string;
  hasSpike: boolean;
  factor: string;
  minimum: string;
  environments: string;
  levels: Level[];
  tags: string;
  ignoreOlderThanHours: string;
}

export const NEW_DRAFT: AlertDraft = {
  format: 'JSON',
  url: '',
  recipients: '',
  enabled: true,
  digest: true,
  onCreated: true,
  onRegressed: true,
  hasThreshold: false,
  count: '100',
  of: 'ERRORS',
  minutes: '60',
  hasSpike: false,
  factor: '10',
  minimum: '100',
  environments: '',
  levels: [],
  tags: '',
  ignoreOlderThanHours: '24',
};

export function draftOf(webhook: SavedWebhook): AlertDraft {
  const { threshold, spike } = webhook;
  return {
    ...NEW_DRAFT,
    ...webhook,
    recipients: webhook.recipients.join(', '),
    environments: webhook.environments.join('\n'),
    tags: webhook.tags.map(({ name, value }) => `${name}=${value}`).join('\n'),
    ignoreOlderThanHours: String(webhook.ignoreOlderThanHours),
    hasThreshold: !!threshold,
    hasSpike: !!spike,
    ...(threshold && {
      count: String(threshold.count),
      of: threshold.of,
      minutes: String(threshold.minutes),
    }),
    ...(spike && { factor: String(spike.factor), minimum: String(spike.minimum) }),
  };
}

function itemsOf(text: string, separator: RegExp): string[] {
  return text.split(separator).flatMap((item) => item.trim() || []);
}

/** What decides when it fires. */
export function conditionsOf(draft: AlertDraft): WebhookInput {
  const { onCreated, onRegressed, levels, of } = draft;
  return {
    onCreated,
    onRegressed,
    levels,
    environments: itemsOf(draft.environments, /\n/),
    tags: itemsOf(draft.tags, /\n/).map((line) => {
      const [name = '', ...value] = line.split('=');
      return { name: name.trim(), value: value.join('=').trim() };
    }),
    ignoreOlderThanHours: Number(draft.ignoreOlderThanHours),
    threshold: draft.hasThreshold
      ? { count: Number(draft.count), of, minutes: Number(draft.minutes) }
      : null,
    spike: draft.hasSpike ? { factor: Number(draft.factor), minimum: Number(draft.minimum) } : null,
  };
}

export function inputOf(draft: AlertDraft): WebhookInput {
  const { format, url, enabled, digest } = draft;
  const target = format === 'EMAIL' ? { recipients: itemsOf(draft.recipients, /[\s,;]/) } : { url };
  return { ...conditionsOf(draft), ...target, format, enabled, digest };
}

/** Whether each line has a name and an equals sign. */
export function hasWholeTags({ tags }: AlertDraft): boolean {
  return itemsOf(tags, /\n/).every((line) => line.indexOf('=') > 0);
}

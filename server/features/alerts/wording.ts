// The words that Slack messages and e-mails share.
import { truncate } from '../../engine/event/text.js';
import { GROUP_EVENTS, type GroupEvent } from '../../store/alerts/rule.js';
import type { Alert, AlertGroup, DigestData, Figures } from './alert.js';

export const HEADINGS: Record<Alert['type'], string> = {
  'group.created': 'New group',
  'group.regressed': 'Regression',
  'group.threshold': 'Threshold reached',
  'group.spike': 'Spike',
  digest: 'Digest',
  'webhook.test': 'Test alert',
};

const NOUNS: Record<GroupEvent, string> = {
  'group.created': 'new group',
  'group.regressed': 'regression',
  'group.threshold': 'threshold alert',
  'group.spike': 'spike',
};

/** Escaping may make it five times as long, and a Slack element takes 2,000 characters. */
const LONGEST_TEXT = 400;
export const ZERO_WIDTH_SPACE = '\u200B';

/** Text from outside as one line, in which no URL is found. */
export function oneLine(text: string): string {
  return truncate(text, LONGEST_TEXT, '…')
    .replaceAll(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ')
    .replaceAll(/:(?=\/\/)/g, `$&${ZERO_WIDTH_SPACE}`);
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function headingOf({ type, data: { digest } }: Alert): string {
  if (!digest) return HEADINGS[type];
  return GROUP_EVENTS.flatMap((event) => {
    const count = digest.counts[event];
    return count ? counted(count, NOUNS[event]) : [];
  }).join(', ');
}

export function describeFigures({ count, of, minutes, usual }: Figures): string {
  const found = `${counted(count, of === 'USERS' ? 'user' : 'error')} in ${counted(minutes, 'minute')}`;
  return usual === undefined ? found : `${found}, against a usual ${usual.toLocaleString('en')}`;
}

export function factsOf({ environment, release, location }: AlertGroup): string[] {
  return [
    environment && `Environment: ${environment}`,
    release && `Release: ${release}`,
    location && `Location: ${location}`,
  ].flatMap((fact) => fact || []);
}

/** The words for the link that ends a digest. */
export function restOf({ count, alerts }: DigestData): string {
  const more = count - alerts.length;
  return more > 0 ? `And ${more.toLocaleString('en')} more` : 'All groups';
}

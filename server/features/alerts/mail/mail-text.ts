import { truncate } from '../../../engine/event/text.js';
import type { Alert, AlertGroup } from '../alert.js';
import {
  describeFigures,
  factsOf,
  headingOf,
  HEADINGS,
  oneLine,
  restOf,
  ZERO_WIDTH_SPACE,
} from '../wording.js';

const LONGEST_SUBJECT = 200;

export function mailText(alert: Alert, isForAssignee: boolean): { subject: string; text: string } {
  const { project, group, trigger, digest } = alert.data;
  const heading = `${headingOf(alert)} in ${project.name}`;
  // Mail programs fold e-mails with the same subject into one thread.
  const where = group?.environment ? ` (${group.environment})` : '';
  const subject = oneLine(group ? `${heading}${where}: ${group.title}` : heading);
  const paragraphs = [
    oneLine(heading),
    trigger && describeFigures(trigger),
    group && describeGroup(group, 'Title'),
    ...(digest?.alerts.map((one) => describeGroup(one.group, HEADINGS[one.type])) ?? []),
    digest && `${restOf(digest)}: ${digest.url}`,
    isForAssignee
      ? `You get this because the ${digest ? 'groups are' : 'group is'} assigned to you.`
      : 'You get this because an alert rule of the project names your address.',
  ];
  return {
    // A mail program would decode `=?…?=` into any characters at all.
    subject: truncate(subject, LONGEST_SUBJECT, '…').replaceAll('=?', `=${ZERO_WIDTH_SPACE}?`),
    text: `${paragraphs.filter(Boolean).join('\n\n')}\n`,
  };
}

/** Each line begins with Sheaf's own words, so that an error's text cannot pass for those. */
function describeGroup(group: AlertGroup, label: string): string {
  const { title, culprit, url } = group;
  const lines = [`${label}: ${title}`, ...(culprit ? [`In: ${culprit}`] : []), ...factsOf(group)];
  return [...lines.map(oneLine), url].join('\n');
}

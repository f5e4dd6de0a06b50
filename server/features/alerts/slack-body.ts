import type { Alert, DigestData } from './alert.js';
import {
  describeFigures,
  factsOf,
  headingOf,
  HEADINGS,
  oneLine,
  restOf,
  ZERO_WIDTH_SPACE,
} from './wording.js';

export function slackBody(alert: Alert) {
  const { project, group, trigger, digest } = alert.data;
  const heading = headingOf(alert);
  const lines = [
    `${heading} in ${project.name}`,
    group?.title,
    group?.culprit,
    trigger && describeFigures(trigger),
  ];
  // Receivers that only imitate Slack ignore blocks, and read `text` as Markdown whatever it says.
  const asCode = (text: string) => `\`${inert(text).replaceAll('`', "'")}\``;
  const url = group?.url ?? digest?.url;
  return {
    text: [
      `${heading} in ${asCode(project.name)}${group ? `: ${asCode(group.title)}` : ''}`,
      ...(group ? factsOf(group).map(asCode) : []),
      ...(url ? [escaped(url)] : []),
    ].join(' '),
    blocks: [
      ...lines.flatMap((line) => (line?.trim() ? { type: 'section', text: plain(line) } : [])),
      ...(group ? [context(factsOf(group), link(group.url, 'Open in Sheaf'))] : []),
      ...(digest ? digestBlocks(digest) : []),
    ],
    mrkdwn: false,
    parse: 'none',
    unfurl_links: false,
    unfurl_media: false,
  };
}

function digestBlocks(digest: DigestData) {
  return [
    ...digest.alerts.map(({ type, group }) =>
      context([group.title, group.culprit, ...factsOf(group)], link(group.url, HEADINGS[type])),
    ),
    context([], link(digest.url, restOf(digest))),
  ];
}

function context(texts: (string | null)[], last: object) {
  const elements = texts.flatMap((text) => (text?.trim() ? plain(text) : []));
  return { type: 'context', elements: [...elements, last] };
}

function plain(text: string) {
  return { type: 'plain_text', text: inert(text), emoji: false };
}

/** The only element that Slack formats, so the label must be Sheaf's own words. */
function link(url: string, label: string) {
  return { type: 'mrkdwn', text: `<${escaped(url)}|${label}>`, verbatim: true };
}

function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** One line in which Slack finds no control sequence, mention or URL. */
function inert(text: string): string {
  return escaped(oneLine(text)).replaceAll('@', `@${ZERO_WIDTH_SPACE}`);
}

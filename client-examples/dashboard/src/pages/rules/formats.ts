import type { RuleFormat } from '../../generated/graphql';

interface Format {
  label: string;
  example: string;
  hint: string;
  /** Whether it chooses a group, and so can drop errors instead. */
  setsKey: boolean;
  extension: string;
}

export const FORMATS: Record<RuleFormat, Format> = {
  TRACKJS_MESSAGE: {
    label: 'Message pattern (TrackJS)',
    example: 'No seat for ${who}',
    hint: 'It matches the whole message. ${name} stands for any text.',
    setsKey: true,
    extension: 'txt',
  },
  TRACKJS_URL: {
    label: 'URL pattern (TrackJS)',
    example: '/users/${id}/cart',
    hint: 'It sets the URL that errors are counted and filtered by.',
    setsKey: false,
    extension: 'txt',
  },
  SENTRY_FINGERPRINT: {
    label: 'Fingerprint rule (Sentry)',
    example: 'error.type:DbTimeout -> database-down',
    hint: 'Matchers such as type, message, function, path and tags.NAME, then -> and the key.',
    setsKey: true,
    extension: 'txt',
  },
  SENTRY_STACK: {
    label: 'Stack rule (Sentry)',
    example: 'path:**/generated/** -group',
    hint: 'Matchers for frames, then +app, -app, +group, -group or max-frames=N.',
    setsKey: false,
    extension: 'txt',
  },
  GURULU: {
    label: 'Conditions (Gurulu)',
    example:
      '{ "name": "Declined cards", "fingerprint": "declined", "conditions": [{ "field": "error.message", "operator": "contains", "value": "declined" }] }',
    hint: 'JSON with a fingerprint, and conditions that must all hold.',
    setsKey: true,
    extension: 'json',
  },
  VIJ: {
    label: 'Regular expression (VIJ)',
    example: '{ "name": "Links", "pattern": "link down|cable cut", "mergeInto": "links" }',
    hint: 'JSON with a pattern, which may match anywhere in the message.',
    setsKey: true,
    extension: 'json',
  },
};

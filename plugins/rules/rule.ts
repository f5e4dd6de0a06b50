export const RULE_FORMATS = [
  'gurulu',
  'sentry-fingerprint',
  'sentry-stack',
  'trackjs-message',
  'trackjs-url',
  'vij',
] as const;

export type RuleFormat = (typeof RULE_FORMATS)[number];

export interface RuleDraft {
  name: string;
  format: RuleFormat;
  /** The rule's own text in its format: a line, or one JSON object. */
  source: string;
  note?: string;
  enabled?: boolean;
  /** Drops the errors that match, and does not group them. */
  drop?: boolean;
  /** Sends the errors that match to this group. */
  groupId?: number;
}

export interface Rule extends RuleDraft {
  id: number;
}

import type { ErrorEvent } from 'sheaf/plugin';
import { rulesPlugin, RuleSyntaxError, checkRule, type RuleDraft } from '../index.js';

const BLANK: ErrorEvent = {
  frames: [],
  causes: [],
  timestamp: new Date(0),
  level: 'error',
  tags: {},
  metadata: {},
};

/** Asks the real evaluator, so that no claim rests on a copy of it. Bad syntax matches nothing. */
export function matcherOf(draft: RuleDraft): (error: Partial<ErrorEvent>) => boolean {
  try {
    checkRule(draft);
  } catch (error) {
    if (error instanceof RuleSyntaxError) return () => false;
    throw error;
  }
  const plugin = rulesPlugin([{ ...draft, id: 1 }]);
  const context = { options: {}, template: () => '' };
  return (partial) => {
    const error = { ...BLANK, ...partial };
    return !!(plugin.shape?.(error, context)?.ruleIds ?? plugin.key?.(error, context)?.ruleIds)
      ?.length;
  };
}

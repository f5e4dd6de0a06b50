// `sheaf/grouper`: the server's grouping in a caller's own process, with nothing stored.
import { z } from 'zod';
import type { RuleFormat } from '../plugins/rules/rule.js';
import { errorInput, type ErrorInput } from './engine/event/error-input.js';
import {
  givenRecord,
  type GroupableError,
  type SerializedError,
} from './engine/event/given-record.js';
import { isRecord } from './engine/event/json.js';
import { acceptRecord } from './engine/files/accept-record.js';
import { Cascade } from './engine/grouping/cascade.js';
import { eventFor } from './engine/grouping/event-for.js';
import type { Explanation as StoredExplanation, Key, Matching } from './engine/grouping/key.js';
import { MemoryGrouper, type MemoryGroup } from './engine/grouping/memory-grouper.js';
import type { Plugin } from './engine/grouping/plugin.js';
import {
  acceptSettings,
  groupingSettings,
  type GroupingSettings,
} from './engine/grouping/settings.js';
import { messageOf, Refusal } from './lib/refusal.js';
import { validate } from './lib/validate.js';
import { givenRules } from './projects/given-rules.js';
import { checkPlugin } from './projects/plugins/installed/check-plugin.js';
import { amongBuiltIns } from './projects/plugins/installed/install-plugins.js';
import { withRules } from './projects/with-rules.js';

export type { ErrorInput, GroupableError, GroupingSettings, Plugin, RuleFormat, SerializedError };

/** The text of a file of rules, perhaps with its format, or an object that a JSON file would hold. */
export type RuleSource = string | { text: string; format?: RuleFormat } | object;

export interface GrouperOptions {
  rules?: RuleSource | readonly RuleSource[];
  /** They run where installed plugins do. Their options go in `settings.plugins`. */
  plugins?: readonly Plugin[];
  /** As under `grouping` in the config file. */
  settings?: GroupingSettings;
}

export interface Group {
  /** Names the group for the grouper's life. It is what `sheaf group` prints. */
  group: string;
  /** It may change when a similar error joins. */
  title: string;
  /** Where the bug is. */
  culprit?: string;
  count: number;
}

export interface Explanation extends Omit<StoredExplanation, 'carried' | 'match'> {
  /** Set where a matcher attached the key to the group of a similar one. */
  match?: { plugin: string; score: number; reason: string };
}

/** Where an error went. The fields of `Group` are as they stood just after it was added. */
export interface Grouped extends Group {
  isNewGroup: boolean;
  /** A rule or a plugin dropped the error. Its `group` is then "dropped". */
  isDropped: boolean;
  explanation: Explanation;
}

export interface Grouper {
  /** `fields` go over the error's own, as to give an `Error` tags or an environment. */
  add: {
    (error: GroupableError, fields?: ErrorInput): Promise<Grouped>;
    /** For what a `catch` gives. It rejects what is no error. */
    <Caught>(error: unknown extends Caught ? Caught : never, fields?: ErrorInput): Promise<Grouped>;
  };
  /** The largest first, and the oldest first among equals. Dropped errors are in none. */
  groups: () => Group[];
}

const grouperOptions = z.strictObject({
  rules: z.unknown().optional(),
  plugins: z.array(z.unknown()).optional(),
  settings: groupingSettings.optional(),
});

const errorFields = z.partialRecord(errorInput.keyof(), z.unknown());

/** Starts with no groups. It holds nothing open, so there is nothing to close. */
export async function createGrouper(options: GrouperOptions = {}): Promise<Grouper> {
  const cascade = cascadeOf(options);
  const memory = new MemoryGrouper(cascade);
  return {
    async add(error: unknown, fields: ErrorInput = {}) {
      const record = givenRecord(error, validate(errorFields, fields, 'fields'), 'error');
      const key = cascade.keyOf(eventFor(cascade, acceptRecord(record, new Date(), 'error')));
      const { group, matching } = memory.addKey(key);
      const isDropped = group === memory.dropped;
      return {
        ...summaryOf(group),
        isNewGroup: !isDropped && group.count === 1,
        isDropped,
        explanation: explanationOf(key, matching),
      };
    },
    groups: () => memory.groups.map(summaryOf).sort((a, b) => b.count - a.count),
  };
}

function cascadeOf(options: GrouperOptions): Cascade {
  const { rules = [], plugins = [], settings = {} } = validate(grouperOptions, options, 'options');
  const all = withPlugins(plugins);
  const cascade = new Cascade(
    withRules(all, givenRules(rules, 'options.rules')),
    acceptSettings(all, settings),
  );
  for (const { plugin, enabled, options } of cascade.plugins) {
    if (!enabled || !plugin.embedder || !isRecord(options) || !options.autoMerge) continue;
    const problem = 'it needs a model, and a grouper loads none';
    throw new Refusal('BAD_INPUT', `plugins.${plugin.name}.options.autoMerge: ${problem}.`);
  }
  return cascade;
}

function withPlugins(given: unknown[]): Plugin[] {
  const checked: Plugin[] = [];
  let all = amongBuiltIns(checked);
  for (const [index, plugin] of given.entries()) {
    try {
      if (!isRecord(plugin)) throw new Error('use a plugin, as `definePlugin` gives it');
      checked.push(checkPlugin(plugin));
      all = amongBuiltIns(checked);
    } catch (thrown) {
      throw new Refusal('BAD_INPUT', `options.plugins[${index}]: ${messageOf(thrown)}`);
    }
  }
  return all;
}

function summaryOf({ hash, title, culprit, count }: MemoryGroup): Group {
  return { group: hash, title, culprit, count };
}

/** It is a copy, because a plugin may give the same parts and frames for other errors. */
function explanationOf({ explanation }: Key, { match, steps }: Matching): Explanation {
  return structuredClone({
    ...explanation,
    steps: [...explanation.steps, ...steps],
    match: match && { plugin: match.plugin, score: match.score, reason: match.reason },
  });
}

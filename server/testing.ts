// `sheaf/testing`: asserts how errors group, on the server's own engine and under any test runner.
import { AssertionError } from 'node:assert';
import type { ErrorInput } from './engine/event/error-input.js';
import { givenRecord, type GroupableError } from './engine/event/given-record.js';
import { acceptRecord } from './engine/files/accept-record.js';
import { Cascade } from './engine/grouping/cascade.js';
import { describeKey } from './engine/grouping/describe-key.js';
import { compareKeys } from './engine/grouping/differences.js';
import { eventFor } from './engine/grouping/event-for.js';
import { withMatching, type Key } from './engine/grouping/key.js';
import { MemoryGrouper } from './engine/grouping/memory-grouper.js';
import type { Plugin } from './engine/grouping/plugin.js';
import {
  acceptSettings,
  overlaySettings,
  type GroupingSettings,
} from './engine/grouping/settings.js';
import { checkPlugin } from './projects/plugins/installed/check-plugin.js';
import { amongBuiltIns } from './projects/plugins/installed/install-plugins.js';

export type { ErrorInput, GroupingSettings, Key };

/** An error as a client reports it, a printed trace, or a thrown error. */
export type TestError = GroupableError;

type TwoOrMore = [TestError, TestError, ...TestError[]];

/** Each call starts with an empty project, and throws if a plugin fails on one of the errors. */
export interface TestGrouping {
  /** Throws unless all end in one group. */
  assertTogether: (...errors: TwoOrMore) => void;
  /** Throws unless each ends in a group of its own. */
  assertApart: (...errors: TwoOrMore) => void;
  /** The error's key, with its title and explanation. */
  keyOf: (error: TestError) => Key;
}

interface Placed {
  /** Counts from 1. */
  number: number;
  key: Key;
  group: number;
}

/** Groups with the plugin where the server would put it among the built-in ones. */
export function testGrouping(
  plugin: Plugin,
  {
    options,
    settings = {},
  }: { options?: Record<string, unknown>; settings?: GroupingSettings } = {},
): TestGrouping {
  const plugins = amongBuiltIns([checkPlugin(plugin)]);
  const all = overlaySettings(settings, { plugins: { [plugin.name]: { options } } });
  const cascade = new Cascade(plugins, acceptSettings(plugins, all));

  function place(grouper: MemoryGrouper, error: TestError, number: number): Placed {
    const subject = `error ${number}`;
    const accepted = acceptRecord(givenRecord(error, {}, subject), new Date(), subject);
    const own = cascade.keyOf(eventFor(cascade, accepted));
    const { group, matching } = grouper.addKey(own);
    const key = { ...own, explanation: withMatching(own.explanation, matching) };
    const placed = { number, key, group: group.number };
    const failed = key.explanation.steps.find(({ outcome }) => outcome === 'failed');
    if (failed) fail([`${failed.plugin} failed on ${subject}: ${failed.reason}`], [placed]);
    return placed;
  }

  function assertPairs(errors: TestError[], wanted: 'together' | 'apart'): void {
    if (errors.length < 2) throw new TypeError('Give at least two errors.');
    const grouper = new MemoryGrouper(cascade);
    const placed = errors.map((error, index) => place(grouper, error, index + 1));
    for (const b of placed) {
      if (b.key.isDropped) fail([`Error ${b.number} is dropped, so it is in no group.`], [b]);
      const a = placed
        .slice(0, b.number - 1)
        .find(({ group }) => (group === b.group) !== (wanted === 'together'));
      if (!a) continue;
      const { reasons } = compareKeys(cascade.plugins, a.key, b.key);
      fail(
        [`Errors ${a.number} and ${b.number} should be ${wanted}, but are not.`, ...reasons],
        [a, b],
      );
    }
  }

  return {
    assertTogether: (...errors) => assertPairs(errors, 'together'),
    assertApart: (...errors) => assertPairs(errors, 'apart'),
    keyOf: (error) => place(new MemoryGrouper(cascade), error, 1).key,
  };
}

function fail(sentences: string[], errors: Placed[]): never {
  const keys = errors.flatMap(({ number, key }) => ['', `Error ${number}`, ...describeKey(key)]);
  throw new AssertionError({ message: [...sentences, ...keys].join('\n') });
}

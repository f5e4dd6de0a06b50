import type { FrameAction, Logic } from '../model.js';
import type { Fail } from '../syntax-error.js';
import { LineScanner } from './line-scanner.js';
import { readMatchers } from './sentry-matchers.js';

const ACTIONS =
  'an action: +app, -app, +group, -group, max-frames=N, min-frames=N or category=NAME';
const MOST_ACTIONS = 16;

export function compileSentryStack(line: string, fail: Fail): Logic {
  const scanner = new LineScanner(line, fail);
  const conditions = readMatchers(scanner, 'stack');
  const actions: FrameAction[] = [];
  do {
    if (actions.length === MOST_ACTIONS) scanner.fail(`at most ${MOST_ACTIONS} actions`);
    actions.push(readAction(scanner));
  } while (!scanner.isAtEnd);
  return { conditions, effect: { kind: 'frames', actions } };
}

function readAction(scanner: LineScanner): FrameAction {
  const flag = scanner.next(/[v^]?[+-](?:app|group)(?!\S)/y);
  if (flag) {
    const range = flag.startsWith('^') ? 'callees' : flag.startsWith('v') ? 'callers' : 'self';
    return { set: flag.endsWith('app') ? 'inApp' : 'inKey', to: flag.includes('+'), range };
  }
  if (scanner.take(/category\s*=/y))
    return { set: 'category', to: scanner.next(/[\w.-]+/y) ?? scanner.fail("a category's name") };
  const limit = scanner.take(/(?:max|min)-frames\s*=/y) ?? scanner.fail(ACTIONS);
  const count = scanner.next(/\d{1,6}(?!\S)/y) ?? scanner.fail('a number of frames');
  return { set: limit.startsWith('max') ? 'maxFrames' : 'minFrames', to: Number(count) };
}

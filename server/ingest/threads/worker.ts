import { LRUCache } from 'lru-cache';
import { builtInPlugins } from '../../../plugins/index.js';
import { parseWithNeeds } from '../../artifacts/needs.js';
import { cleanError } from '../../engine/event/clean-error.js';
import type { Cascade } from '../../engine/grouping/cascade.js';
import { interner } from '../../engine/interning/trace-interner.js';
import { ThreadParent } from '../../lib/thread-parent.js';
import { cascadeFrom } from '../../projects/cascade-recipe.js';
import { UsageSums } from '../../projects/plugins/usage-sums.js';
import { compact, withoutOwnSecrets } from '../keyed-error.js';
import { readPayload, revived } from '../protocols/payload.js';
import type { Reply, Setup, Task } from './protocol.js';

const plugins = builtInPlugins();
const cascades = new LRUCache<number, { revision: number; cascade: Cascade }>({ max: 1000 });

function read({ projectId, revision, recipe, receivedAt, payload }: Task) {
  if (recipe) cascades.set(projectId, { revision, cascade: cascadeFrom(plugins, recipe) });
  const known = cascades.get(projectId);
  if (known?.revision !== revision) return undefined;
  const { receipt, inputs } = readPayload(revived(payload));
  return receipt.leftOut
    ? undefined
    : { projectId, receivedAt, cascade: known.cascade, receipt, inputs };
}

/** One step runs for all tasks while its code is in the processor's cache. */
function each<From, To>(all: (From | undefined)[], step: (one: From) => To): (To | undefined)[] {
  return all.map((one) => {
    try {
      return one === undefined ? undefined : step(one);
    } catch {
      return undefined;
    }
  });
}

function perform(tasks: Task[]): Reply {
  const usage = new UsageSums();
  const cleaned = each(each(tasks, read), (task) => ({
    task,
    errors: task.inputs.map((input) => cleanError(input, task.receivedAt, 'error')),
  }));
  const parsed = each(cleaned, ({ task, errors }) => ({
    task,
    all: errors.map((error) => withoutOwnSecrets(parseWithNeeds(error), task.cascade)),
  }));
  const keyed = each(parsed, ({ task: { projectId, cascade, receipt }, all }) => {
    const observe = usage.observerFor(projectId);
    return { receipt, all: all.map((one) => [one, cascade.keyOf(one.event, observe)] as const) };
  });
  const results = each(keyed, ({ receipt, all }) => ({
    receipt,
    errors: all.map(([one, key]) => compact(one, key)),
  }));
  return { results, usages: usage.take() };
}

const parent = new ThreadParent<Task[], Reply, Setup>();
interner.reset(parent.setup.tracesCapacity);
parent.onMessage((tasks) => parent.reply(perform(tasks)));

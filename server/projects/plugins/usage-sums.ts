import type { Outcome } from '../../engine/grouping/key.js';
import type { Observer } from '../../engine/grouping/key-draft.js';
import type { Usage } from '../../store/projects/plugin-usage.js';

const HITS = new Set<Outcome>(['keyed', 'refined', 'dropped', 'matched']);

/** Adds up in memory what each plugin does in each project. */
export class UsageSums {
  readonly #byProject = new Map<number, Map<string, Usage>>();

  observerFor(projectId: number): Observer {
    return ({ plugin, outcome, reason }, { ms = 0, isShaping }) => {
      if (isShaping && outcome !== 'failed') return;
      const usage = this.usageOf(projectId, plugin);
      usage.calls += 1;
      usage.ms += ms;
      if (HITS.has(outcome)) usage.hits += 1;
      if (outcome !== 'failed') return;
      usage.failures += 1;
      usage.lastError = reason;
      usage.lastErrorAt = new Date();
    };
  }

  add(usages: Usage[]): void {
    for (const { projectId, name, lastError, lastErrorAt, ...added } of usages) {
      const usage = this.usageOf(projectId, name);
      for (const figure of ['calls', 'hits', 'failures', 'ms'] as const)
        usage[figure] += added[figure];
      if (lastErrorAt) Object.assign(usage, { lastError, lastErrorAt });
    }
  }

  /** Gives the sums, and starts again from nothing. */
  take(): Usage[] {
    const usages = [...this.#byProject.values()].flatMap((byName) => [...byName.values()]);
    this.#byProject.clear();
    return usages;
  }

  protected usageOf(projectId: number, name: string): Usage {
    let byName = this.#byProject.get(projectId);
    if (!byName) this.#byProject.set(projectId, (byName = new Map<string, Usage>()));
    let usage = byName.get(name);
    if (!usage)
      byName.set(name, (usage = { projectId, name, calls: 0, hits: 0, failures: 0, ms: 0 }));
    return usage;
  }
}

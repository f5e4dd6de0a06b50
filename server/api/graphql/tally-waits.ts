import { visit, type GraphQLResolveInfo } from 'graphql';
import type { Aggregator } from '../../store/tallies/aggregator.js';

/**
 * Has one operation's figures include the errors that were acknowledged before it began. It waits
 * once for each project that it reads, and for no other.
 */
export class TallyWaits {
  readonly #tallies: Aggregator;
  readonly #waits = new Map<number, Promise<unknown>>();
  /** The projects whose wait is over. */
  readonly #current = new Set<number>();

  constructor(tallies: Aggregator) {
    this.#tallies = tallies;
  }

  async current(projectIds: number[]): Promise<void> {
    const ids = [...new Set(projectIds)];
    const unasked = ids.filter((id) => !this.#waits.has(id));
    if (unasked.length > 0) {
      const wait = this.#tallies.awaitCurrent(unasked);
      for (const id of unasked) this.#waits.set(id, wait);
    }
    await Promise.all(ids.flatMap((id) => this.#waits.get(id) ?? []));
    for (const id of ids) this.#current.add(id);
  }

  /**
   * For a read that finds out its projects only from its rows. It is repeated after their wait, even one
   * that found nothing to count: any server may have counted just after the first read.
   */
  async read<Rows>(read: () => Promise<Rows>, projectsOf: (rows: Rows) => number[]): Promise<Rows> {
    const before = new Set(this.#current);
    const rows = await read();
    const unsure = projectsOf(rows).filter((id) => !before.has(id));
    if (unsure.length === 0) return rows;
    await this.current(unsure);
    return read();
  }
}

/** Whether a selection of an occurrence may reach the figures of a group or a key. */
export function leadsToTallies({ fieldNodes, fragments }: GraphQLResolveInfo): boolean {
  const names = new Set<string>();
  for (const node of [...fieldNodes, ...Object.values(fragments)])
    visit(node, { Field: ({ name }) => void names.add(name.value) });
  return names.has('group') || names.has('key');
}

import { visit, type GraphQLResolveInfo } from 'graphql';
import type { Aggregator } from '../../store/tallies/aggregator.js';

/**
 * Has one operation's figures include the errors that were acknowledged before it began. It waits
 * once for each project that it reads, and for no other.
 */
export class TallyWaits {
  readonly #tallies: Aggregator;
  /** Each gives the number of the catching up that it ended with, or 0 if none was needed. */
  readonly #waits = new Map<number, Promise<number>>();
  #catchUps = 0;

  constructor(tallies: Aggregator) {
    this.#tallies = tallies;
  }

  async current(projectIds: number[]): Promise<void> {
    await this.#latestCatchUp(projectIds);
  }

  /** For a read that finds out its projects only from its rows. It is repeated if they were behind. */
  async read<Rows>(read: () => Promise<Rows>, projectsOf: (rows: Rows) => number[]): Promise<Rows> {
    const before = this.#catchUps;
    const rows = await read();
    return (await this.#latestCatchUp(projectsOf(rows))) > before ? read() : rows;
  }

  async #latestCatchUp(projectIds: number[]): Promise<number> {
    const ids = [...new Set(projectIds)];
    const unasked = ids.filter((id) => !this.#waits.has(id));
    if (unasked.length > 0) {
      const wait = this.#tallies
        .awaitCurrent(unasked)
        .then((wasBehind) => (wasBehind ? (this.#catchUps += 1) : 0));
      for (const id of unasked) this.#waits.set(id, wait);
    }
    return Math.max(0, ...(await Promise.all(ids.flatMap((id) => this.#waits.get(id) ?? []))));
  }
}

/** Whether a selection of an occurrence may reach the figures of a group or a key. */
export function leadsToTallies({ fieldNodes, fragments }: GraphQLResolveInfo): boolean {
  const names = new Set<string>();
  for (const node of [...fieldNodes, ...Object.values(fragments)])
    visit(node, { Field: ({ name }) => void names.add(name.value) });
  return names.has('group') || names.has('key');
}

import type { Logger } from 'pino';
import type { Plugin } from '../../engine/grouping/plugin.js';
import {
  configurePlugins,
  overlaySettings,
  type GroupingSettings,
} from '../../engine/grouping/settings.js';
import type { UsageSums } from '../../projects/plugins/usage-sums.js';
import type { ProjectCascades } from '../../projects/project-cascades.js';
import type { Database } from '../../store/db/database.js';
import {
  claimNextGroup,
  MOST_WAITING,
  settleStart,
  type Claim,
} from '../../store/groups/proposal-progress.js';
import { insertLinks, type Link } from '../../store/groups/proposals.js';
import { groupingOf, readProject } from '../../store/projects/projects.js';
import { whenOff, type Embeddings } from '../semantic/embeddings.js';
import { Scheduler } from '../semantic/scheduler.js';
import { askPlugin, limitOf } from './ask-plugin.js';
import { proposersOnCreation, proposesOnCreation } from './proposers.js';
import { Surroundings, type Reach } from './surroundings.js';
import { keepWithinReach } from './within-reach.js';

const REACH: Reach = { keys: 1, nearestInMeaning: 16, leastMeaning: 0, withinMs: Infinity };
const MOST_LINKS = 10;
/** The waits before a failed call is made again. After the last, the group is passed over. */
const RETRY_MS = [10_000, 60_000];
/** Beyond the hook's own time, for the reading before it. */
const SPARE_LEASE_MS = 30_000;

interface Parts {
  database: Database;
  cascades: ProjectCascades;
  embeddings: Embeddings;
  usage: UsageSums;
  /** The server's. */
  settings: GroupingSettings;
  log: Logger;
}

/** Shows each new group to the plugins that propose merges, in the background, and stores their proposals. */
export class ProposalRunner {
  readonly #parts: Parts;
  readonly #plugins: Plugin[];
  /** One for each plugin, so that a slow one holds up no other. */
  readonly #schedulers: Scheduler[] = [];
  readonly #closing = new AbortController();

  constructor(plugins: Plugin[], parts: Parts) {
    this.#parts = parts;
    this.#plugins = plugins.filter(proposesOnCreation);
  }

  /** Call it before any error is taken in. The groups so far are not new to a plugin that has just come. */
  async prepare(): Promise<void> {
    const { database, log } = this.#parts;
    for (const plugin of this.#plugins) {
      const startAfter = await settleStart(database, plugin.name);
      const step = (projectId: number) => this.#step(projectId, plugin, startAfter);
      const warning = `The proposals of ${plugin.name} will be tried again`;
      this.#schedulers.push(new Scheduler(database, step, log, warning));
    }
  }

  start(): void {
    for (const scheduler of this.#schedulers) scheduler.start();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all(this.#schedulers.map((scheduler) => scheduler.close()));
  }

  /** Tells whether there may be more to do. */
  async #step(projectId: number, plugin: Plugin, startAfter: number): Promise<boolean> {
    const { database, cascades, embeddings, usage, log } = this.#parts;
    // Not from its cascade, which a sweep that finds no work would keep in memory for ever.
    const own = groupingOf(await readProject(database, projectId));
    const settings = overlaySettings(this.#parts.settings, own);
    const [proposer] = proposersOnCreation(configurePlugins([plugin], settings));
    const claim = proposer && (await this.#claim(projectId, plugin, startAfter));
    if (!claim) return false;
    const { cascade, revision } = await cascades.current(projectId);
    const { groupId, attempt, lease } = claim;
    const embedding = await embeddings.ready(projectId).catch(whenOff);
    const surroundings = new Surroundings(database, projectId, cascade, embedding?.space);
    const [surrounded] = await surroundings.of([groupId], REACH);
    // A call that ended the server has had its attempt too.
    const isDue = surrounded && attempt <= RETRY_MS.length + 1;
    const stopping = this.#closing.signal;
    const answer = isDue
      ? await askPlugin(proposer, surrounded, {
          stopping,
          observe: usage.observerFor(projectId),
        })
      : { links: [] };
    if ('links' in answer) return this.#finish(projectId, claim, answer.links, revision);
    if (stopping.aborted) {
      await database.write((session) => lease.end(session, { attempts: attempt - 1 }));
      return false;
    }
    const waitMs = RETRY_MS[attempt - 1];
    const outcome = waitMs ? 'it will be asked again' : 'the group is passed over';
    const facts = { plugin: plugin.name, projectId, groupId, reason: answer.failure };
    log.warn(facts, `A plugin failed to propose merges, and ${outcome}`);
    if (!waitMs) return this.#finish(projectId, claim, [], revision);
    await database.write((session) => lease.end(session, {}, waitMs));
    return false;
  }

  async #claim(projectId: number, plugin: Plugin, startAfter: number): Promise<Claim | undefined> {
    const claim = await claimNextGroup(this.#parts.database, {
      projectId,
      plugin: plugin.name,
      startAfter,
      leaseMs: limitOf(plugin) + SPARE_LEASE_MS,
    });
    if (claim?.hasSkipped)
      this.#parts.log.warn(
        { plugin: plugin.name, projectId },
        `A plugin is over ${MOST_WAITING} groups behind, and skips the oldest`,
      );
    return claim;
  }

  async #finish(
    projectId: number,
    { lease, groupId, attempt }: Claim,
    proposed: Link[],
    revision: number,
  ) {
    const { database } = this.#parts;
    const reachable = await keepWithinReach(database, proposed);
    const links = reachable
      .filter(({ otherId }, at) => reachable.findIndex((link) => link.otherId === otherId) === at)
      .slice(0, MOST_LINKS);
    const done = { proposedTo: groupId, attempts: 0 };
    if (links.length === 0) return database.write((session) => lease.end(session, done));
    return database.writeProject(projectId, async (transaction) => {
      // A reason may quote what has been erased during the call. Erasing raises the revision.
      if (transaction.project.cascadeRevision !== revision)
        return lease.end(transaction, { attempts: attempt - 1 });
      if (await lease.end(transaction, done)) await insertLinks(transaction, projectId, links);
      return true;
    });
  }
}

import { ownValue } from '../../engine/event/json.js';
import { addToFlows, exampleOf, rekey, type Flows } from '../../groups/regroup/history.js';
import { planRegrouping } from '../../groups/regroup/plan.js';
import { effectsOf } from '../../groups/regroup/preview.js';
import type { Candidate } from '../../projects/project-cascades.js';
import type { Session } from '../../store/db/session.js';
import { listSplitFields } from '../../store/groups/splits.js';
import { latestOfProject } from '../../store/occurrences/history.js';
import { scanProject } from '../../store/occurrences/occurrences.js';
import type { Shadow, ShadowState } from '../../store/projects/shadows.js';
import { changeOf, noteFailures, type Failure, type Report } from './report.js';

/** Few, because requests wait while they are parsed. */
const ERRORS_PER_READ = 50;
const MOST_ERRORS = 1_000_000;
const MOST_KEYS = 10_000;
const MOST_DAYS = 7;
const FAILURES_BORNE = 50;

/** A shadow's work so far. It is only in memory: the stored errors are enough to do it again. */
export class Trial {
  readonly shadow: Shadow;
  readonly candidate: Candidate;
  readonly #session: Session;
  readonly #flows: Flows = new Map();
  readonly #failures: Failure[] = [];
  #afterId: number;
  #keyCount = 0;
  #dropCount = 0;
  #failureCount = 0;
  examined = 0;
  isCaughtUp = false;

  constructor(session: Session, shadow: Shadow, candidate: Candidate) {
    this.#session = session;
    this.shadow = shadow;
    this.candidate = candidate;
    this.#afterId = Number(shadow.afterId);
  }

  /** A project's ids rise in the order of its commits, so going on from the last one misses none. */
  async read(): Promise<void> {
    const { projectId } = this.shadow;
    const occurrences = await scanProject(this.#session, projectId, this.#afterId, ERRORS_PER_READ);
    const fields = await listSplitFields(this.#session, projectId);
    for (const rekeyed of await rekey(this.candidate.cascade, occurrences)) {
      const { key, occurrence } = rekeyed;
      const sourceCount = () => this.#flows.get(key.hash)?.sources.size ?? 0;
      const before = sourceCount();
      addToFlows(this.#flows, [rekeyed], fields);
      this.#keyCount += sourceCount() - before;
      if (key.isDropped) this.#dropCount += 1;
      if (noteFailures(this.#failures, key.explanation.steps, occurrence.id))
        this.#failureCount += 1;
      this.#afterId = occurrence.id;
    }
    this.examined += occurrences.length;
    const [latestId = 0] = await latestOfProject(this.#session, projectId, 1);
    this.isCaughtUp = occurrences.length === 0 || latestId <= this.#afterId;
  }

  /** Set once it must stop. */
  get ending(): { state: ShadowState; reason: string } | undefined {
    if (this.#failureCount >= FAILURES_BORNE && this.#failureCount > this.examined / 2)
      return { state: 'FAILED', reason: 'A plugin failed on most errors.' };
    const days = (Date.now() - this.shadow.createdAt.getTime()) / 86_400_000;
    const limit =
      (this.examined >= MOST_ERRORS && `${MOST_ERRORS} errors`) ||
      (this.#keyCount >= MOST_KEYS && `${MOST_KEYS} keys`) ||
      (days >= MOST_DAYS && this.isCaughtUp && `${MOST_DAYS} days`);
    return limit ? { state: 'FINISHED', reason: `It reached its limit of ${limit}.` } : undefined;
  }

  async report(): Promise<Report> {
    const { plugins } = this.candidate.cascade;
    const isFromStart = Number(this.shadow.afterId) === 0;
    const changed = changeOf(this.shadow).settings?.plugins ?? {};
    // A change to a matcher changes no key, so it would not show if known keys stayed put.
    const rematch =
      isFromStart || plugins.some(({ plugin }) => plugin.matcher && ownValue(changed, plugin.name));
    const plan = await planRegrouping(this.#session, this.shadow.projectId, this.#flows, {
      plugins,
      rematch,
    });
    const failures = structuredClone(this.#failures);
    let failureCount = this.#failureCount;
    for (const { flow, matching } of plan.clusters.flatMap(({ members }) => members))
      if (noteFailures(failures, matching?.steps ?? [], exampleOf(flow))) failureCount += 1;
    const { examined, isCaughtUp } = this;
    return {
      preview: { examined, isComplete: isFromStart && isCaughtUp, ...effectsOf(plan) },
      isCaughtUp,
      dropCount: this.#dropCount,
      failureCount,
      failures: failures.toSorted((a, b) => b.count - a.count),
    };
  }
}

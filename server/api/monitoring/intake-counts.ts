import type { Intake } from '../../ingest/intake.js';

export type Total = [labels: Record<string, string | number>, total: number];

interface OfProject {
  outcomes: Record<string, number> & { stored: number; repeated: number; dropped: number };
  newGroups: number;
}

/** What became of each project's errors. Prometheus's counters would hash their labels for each. */
export class IntakeCounts {
  readonly #projects = new Map<number, OfProject>();

  constructor(intake: Intake) {
    intake.events.on('recorded', (projectId, reports) => {
      const counts = this.#of(projectId);
      for (const { isRepeat, isNewGroup, occurrenceId } of reports) {
        if (isRepeat) counts.outcomes.repeated += 1;
        else if (occurrenceId) counts.outcomes.stored += 1;
        else counts.outcomes.dropped += 1;
        if (isNewGroup) counts.newGroups += 1;
      }
    });
    intake.drops.events.on('counted', (projectId, reason, count) => {
      const { outcomes } = this.#of(projectId);
      const outcome = reason.toLowerCase();
      outcomes[outcome] = (outcomes[outcome] ?? 0) + count;
    });
  }

  errors(): Total[] {
    return [...this.#projects].flatMap(([project, { outcomes }]) =>
      Object.entries(outcomes).map(([outcome, total]): Total => [{ project, outcome }, total]),
    );
  }

  newGroups(): Total[] {
    return [...this.#projects].map(([project, { newGroups }]) => [{ project }, newGroups]);
  }

  #of(projectId: number): OfProject {
    let counts = this.#projects.get(projectId);
    if (!counts) {
      counts = { outcomes: { stored: 0, repeated: 0, dropped: 0 }, newGroups: 0 };
      this.#projects.set(projectId, counts);
    }
    return counts;
  }
}

import type { Logger } from 'pino';
import type { Need, ReportedError, Symbols } from '../engine/event/error-event.js';
import { parseError } from '../engine/stacks/parse-error.js';
import { mapLong } from '../lib/pace.js';
import type { Parsed } from './artifact-kind.js';
import type { Artifacts } from './artifacts.js';
import { parseWithNeeds, stacksOf } from './needs.js';

/** Then an error is stored as it came, and a job gives it its frames. Senders time out at 10 s. */
const PATIENCE_MS = 5000;

/** Gives errors the frames that a project's artifacts make of theirs. */
export class Symbolicator {
  readonly #artifacts: Artifacts;
  readonly #log: Logger;

  constructor(artifacts: Artifacts, log: Logger) {
    this.#artifacts = artifacts;
    this.#log = log;
  }

  /** For errors as they arrive. It never rejects, and never waits long. */
  async symbolicateNew(projectId: number, errors: ReportedError[]): Promise<Parsed[]> {
    const parsed = await mapLong(errors, parseWithNeeds);
    if (!this.#mayHaveArtifacts(projectId, parsed)) return parsed;
    const resolved = [...parsed];
    let isLate = false;
    const resolving = async () => {
      for (const [index, one] of parsed.entries())
        if (one.error.symbols && !isLate)
          resolved[index] = await this.#resolve(projectId, one, 'findRecent');
    };
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, PATIENCE_MS);
      void resolving()
        .catch((err: unknown) => this.#log.warn({ err, projectId }, 'Frames could not be mapped'))
        .finally(() => {
          clearTimeout(timer);
          resolve();
        });
    });
    isLate = true;
    return [...resolved];
  }

  /** For a stored error. It keeps the frames that a since deleted artifact gave it. */
  async symbolicateAgain(projectId: number, stored: ReportedError): Promise<ReportedError> {
    const { symbols, ...sent } = stored;
    const { error } = await this.#resolve(projectId, parseWithNeeds(sent), 'find');
    const isMetNow = ({ file }: Need) =>
      error.symbols?.needs.some((need) => need.file === file && need.isMet);
    return symbols?.needs.some((need) => need.isMet && !isMetNow(need)) ? stored : error;
  }

  /** If so, `parseWithNeeds` gives what `symbolicateNew` would. */
  isKnownToHaveNothing(projectId: number): boolean {
    return this.#artifacts.knownKindsOf(projectId)?.length === 0;
  }

  #mayHaveArtifacts(projectId: number, parsed: Parsed[]): boolean {
    if (!parsed.some(({ error }) => error.symbols)) return false;
    const kinds = this.#artifacts.knownKindsOf(projectId);
    const isUploaded = ({ kind }: Need) => !kinds || kinds.includes(kind);
    return parsed.some(({ error }) => error.symbols?.needs.some(isUploaded));
  }

  async #resolve(projectId: number, parsed: Parsed, find: 'find' | 'findRecent'): Promise<Parsed> {
    let needs = parsed.error.symbols?.needs ?? [];
    let stacks = stacksOf(parsed.event);
    let types: Symbols['types'];
    for (const kind of this.#artifacts.kinds) {
      const names = needs.flatMap((need) => (need.kind === kind.name ? need.names : []));
      const found =
        names.length > 0 ? await this.#artifacts[find](projectId, kind.name, names) : [];
      if (found.length === 0) continue;
      const resolution = await kind.resolve(parsed, stacks, found);
      ({ stacks, types = types } = resolution);
      needs = needs.map((need) =>
        need.kind === kind.name ? { ...need, isMet: resolution.metFiles.has(need.file) } : need,
      );
    }
    if (!needs.some(({ isMet }) => isMet)) return parsed;
    const error = { ...parsed.error, symbols: { needs, stacks, types } };
    return { error, event: parseError(error) };
  }
}

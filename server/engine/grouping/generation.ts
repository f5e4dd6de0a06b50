import { comparedEnvironment } from './environment.js';
import { headline } from './headline.js';
import type { Matching, Step } from './key.js';
import { reasonFor, stepOf, type Observer } from './key-draft.js';
import { valuesFor, type KeyValues } from './key-values.js';
import type { Candidate, MatcherReads, MatchIndex, Probe } from './matcher.js';
import type { Plugin } from './plugin.js';
import type { ConfiguredPlugin } from './settings.js';
import { kindOf, type Comparable } from './vetoes.js';

export type Attributed<Finding> = Finding & { plugin: string };

/** Of a key that nothing may match. */
const NO_KIND = '';
/** What the built-in matchers take for each of these. */
const BYTES = { environment: 5000, key: 700, values: 200, character: 1.5 };

interface Matcher {
  plugin: Plugin;
  reads?: MatcherReads;
  index?: MatchIndex;
  /** Why it has no index. One that missed a key could not be trusted. */
  failure?: string;
}

interface Indexes {
  matchers: Matcher[];
  kinds: Map<number, string>;
}

/** The match indexes of some keys. It holds every matcher to the vetoes, whatever that returns. */
export class Generation {
  /** An estimate. */
  bytes = 0;
  readonly #plugins: ConfiguredPlugin[];
  readonly #byEnvironment = new Map<string | undefined, Indexes>();
  #unused: { environment: string | undefined; indexes: Indexes } | undefined;
  readonly #kinds = new Map<string, string>();
  readonly #values = new Map<number, KeyValues>();

  constructor(plugins: ConfiguredPlugin[]) {
    this.#plugins = plugins;
  }

  add(id: number, key: Comparable, matchedId?: number): void {
    const environment = comparedEnvironment(key.environment);
    const indexes = this.#indexesFor(key);
    if (!this.#byEnvironment.has(environment)) this.bytes += BYTES.environment;
    this.#byEnvironment.set(environment, indexes);
    this.bytes += BYTES.key + BYTES.character * JSON.stringify(key.features).length;
    if (key.values) {
      this.#values.set(id, key.values);
      this.bytes += BYTES.values + BYTES.character * JSON.stringify(key.values).length;
    }
    const { matchers, kinds } = indexes;
    const indexed = { ...probeOf(key), id, matchedId };
    kinds.set(id, key.isMatchable ? this.#shared(indexed.kind) : NO_KIND);
    for (const matcher of matchers) {
      try {
        matcher.index?.add(seenBy(matcher, indexed, key));
      } catch (thrown) {
        matcher.index = undefined;
        matcher.failure = reasonFor(thrown);
      }
    }
  }

  /** Asks the matchers in order for a known key that this unknown one belongs with. */
  match(key: Comparable, observe?: Observer): Matching {
    const steps: Step[] = [];
    const { matchers, kinds } = this.#indexesFor(key);
    const probe = probeOf(key);
    for (const matcher of matchers) {
      const { plugin, index, failure } = matcher;
      const started = performance.now();
      const note = (outcome: Step['outcome'], reason: string | undefined) => {
        const step = stepOf(plugin, outcome, reason);
        steps.push(step);
        observe?.(step, { ms: performance.now() - started });
      };
      try {
        const found = index?.match(seenBy(matcher, probe, key));
        if (!index) note('failed', failure);
        else if (!found) note('passed', 'No known key is close enough.');
        else if (kinds.get(found.id) !== probe.kind)
          note('passed', 'Its match has another error type or code.');
        else {
          note('matched', found.reason);
          return {
            match: { ...found, title: found.title && headline(found.title), plugin: plugin.name },
            steps,
          };
        }
      } catch (thrown) {
        note('failed', reasonFor(thrown));
      }
    }
    return { steps };
  }

  /** The keys that each matcher finds nearest. */
  near(key: Comparable, limit: number): Attributed<Candidate>[] {
    const probe = probeOf(key);
    const { matchers, kinds } = this.#indexesFor(key);
    return matchers
      .flatMap((matcher) => candidatesOf(matcher, seenBy(matcher, probe, key), limit))
      .filter(({ id }) => kinds.has(id));
  }

  valuesOf(id: number): KeyValues | undefined {
    return this.#values.get(id);
  }

  /** Most keys are of a few kinds, so each is held once. */
  #shared(kind: string): string {
    if (!this.#kinds.has(kind)) this.#kinds.set(kind, kind);
    return this.#kinds.get(kind) ?? kind;
  }

  #indexesFor(key: Comparable) {
    const environment = comparedEnvironment(key.environment);
    const known = this.#byEnvironment.get(environment);
    if (known) return known;
    // A probe that is never added must leave little behind.
    if (!this.#unused || this.#unused.environment !== environment) {
      const indexes = {
        matchers: this.#plugins.map(createMatcher),
        kinds: new Map<number, string>(),
      };
      this.#unused = { environment, indexes };
    }
    return this.#unused.indexes;
  }
}

function createMatcher({ plugin, options, reads }: ConfiguredPlugin): Matcher {
  try {
    return { plugin, reads, index: plugin.matcher?.({ options }) };
  } catch (thrown) {
    return { plugin, failure: reasonFor(thrown) };
  }
}

function candidatesOf(
  { plugin, index }: Matcher,
  probe: Probe,
  limit: number,
): Attributed<Candidate>[] {
  try {
    const found = index?.near?.(probe, limit) ?? [];
    return found.map((candidate) => ({ ...candidate, plugin: plugin.name }));
  } catch {
    // The other matchers' candidates are still worth showing.
    return [];
  }
}

function seenBy<Seen extends Probe>({ reads }: Matcher, probe: Seen, key: Comparable): Seen {
  return reads ? { ...probe, values: valuesFor(reads, key.values) } : probe;
}

function probeOf(key: Comparable): Probe {
  return { features: key.features, kind: kindOf(key) };
}

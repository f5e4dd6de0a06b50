import type { ErrorEvent } from '../../engine/event/error-event.js';
import type { Cascade } from '../../engine/grouping/cascade.js';
import type { Key } from '../../engine/grouping/key.js';
import { valuesOfStored } from '../../engine/grouping/key-values.js';
import type { Comparable } from '../../engine/grouping/vetoes.js';
import { scrubThrown } from '../../engine/secrets/scrub-again.js';
import { USUAL_NAMES } from '../../engine/secrets/secret-names.js';
import { parseError } from '../../engine/stacks/parse-error.js';
import { mapPaced } from '../../lib/pace.js';
import { present, type Session } from '../../store/db/session.js';
import {
  findOccurrences,
  scanProject,
  type Occurrence,
} from '../../store/occurrences/occurrences.js';
import { splitValueOf } from '../routing/split-value.js';

export const OCCURRENCES_PER_READ = 250;
/** A split has 100 branches, and leaves further values in its group. */
const MOST_VARIANTS = 300;

export interface Rekeyed {
  occurrence: Occurrence;
  event: ErrorEvent;
  /** The key that it would get now. */
  key: Key;
}

export async function rekey(cascade: Cascade, occurrences: Occurrence[]): Promise<Rekeyed[]> {
  // They may have been stored when less was scrubbed.
  const names = cascade.secretNames ?? USUAL_NAMES;
  const events = await mapPaced(occurrences, ({ error }) => parseError(scrubThrown(error, names)));
  const keys = await (cascade.hasBatchPlugin
    ? cascade.keysOf(events)
    : mapPaced(events, (event) => cascade.keyOf(event)));
  return occurrences.map((occurrence, at) => {
    const key = present(keys[at]);
    key.values = valuesOfStored(occurrence.error, cascade.fieldsRead, names);
    return { occurrence, event: present(events[at]), key };
  });
}

/** An occurrence that a plugin failed on keeps its key: a failure says nothing of where it belongs. */
export function withoutFailures(rekeyed: Rekeyed[]): Rekeyed[] {
  return rekeyed.filter(({ key }) =>
    key.explanation.steps.every(({ outcome }) => outcome !== 'failed'),
  );
}

/** The errors that a regrouping leaves where they are, because a plugin failed on them. */
export class Skipped {
  count = 0;
  readonly plugins = new Set<string>();
  /** By their key. */
  readonly sources = new Map<number, Source>();

  add(rekeyed: Rekeyed[]): void {
    for (const { occurrence, key } of rekeyed) {
      const failed = key.explanation.steps.filter(({ outcome }) => outcome === 'failed');
      if (failed.length === 0) continue;
      this.count += 1;
      const source = this.sources.get(occurrence.keyId) ?? { count: 0, exampleId: occurrence.id };
      this.sources.set(occurrence.keyId, { ...source, count: source.count + 1 });
      for (const { plugin } of failed) this.plugins.add(plugin);
    }
  }

  get summary(): { count: number; plugins: string[] } | undefined {
    return this.count > 0 ? { count: this.count, plugins: [...this.plugins] } : undefined;
  }
}

export async function rekeyByIds(
  session: Session,
  cascade: Cascade,
  ids: number[],
): Promise<Rekeyed[]> {
  const occurrences = [...(await findOccurrences(session, ids)).values()];
  return rekey(
    cascade,
    occurrences.toSorted((a, b) => a.id - b.id),
  );
}

/** Re-keys a project's occurrences in the order of their arrival, a few at a time. */
export async function* rekeyHistory(
  session: Session,
  cascade: Cascade,
  range: { projectId: number; afterId: number; lastId: number },
): AsyncGenerator<Rekeyed[]> {
  for (let { afterId } = range; ;) {
    const read = await scanProject(session, range.projectId, afterId, OCCURRENCES_PER_READ);
    const occurrences = read.filter(({ id }) => id <= range.lastId);
    const last = occurrences.at(-1);
    if (!last) return;
    yield await rekey(cascade, occurrences);
    afterId = last.id;
  }
}

/** The stored occurrences that would get one key. */
export interface Flow extends Comparable {
  title: string;
  culprit?: string;
  targetGroupId?: number;
  /** By the key that they have now. */
  sources: Map<number, Source>;
}

/** What decides an error's way through splits. */
export interface Variant {
  values: Record<string, string>;
  hasNewCaller?: boolean;
}

export interface Source {
  count: number;
  /** The first of them. */
  exampleId: number;
  /** How many are of each `Variant`, as JSON. */
  variants?: Map<string, number>;
}

/** By hash, in the order of first arrival. Its size follows the number of keys, not of occurrences. */
export type Flows = Map<string, Flow>;

export function addToFlows(flows: Flows, rekeyed: Rekeyed[], splitFields: string[] = []): void {
  for (const { occurrence, event, key } of withoutFailures(rekeyed)) {
    const { hash, environment, features, values, isMatchable, title, culprit } = key;
    const flow: Flow = flows.get(hash) ?? {
      ...structuredClone({ hash, environment, features, values, isMatchable, title, culprit }),
      targetGroupId: key.targetGroupId,
      sources: new Map(),
    };
    const source: Source = flow.sources.get(occurrence.keyId) ?? {
      count: 0,
      exampleId: occurrence.id,
    };
    source.count += 1;
    if (splitFields.length > 0) {
      const variant = JSON.stringify({
        values: Object.fromEntries(
          splitFields.map((field) => [field, splitValueOf(event, key.marks, field)]),
        ),
        hasNewCaller: occurrence.error.caller !== key.marks?.caller,
      } satisfies Variant);
      const variants = (source.variants ??= new Map());
      if (variants.size < MOST_VARIANTS || variants.has(variant))
        variants.set(variant, (variants.get(variant) ?? 0) + 1);
    }
    flow.sources.set(occurrence.keyId, source);
    flows.set(hash, flow);
  }
}

export function variantsOf({
  count,
  variants = new Map<string, number>(),
}: Source): [Variant, number][] {
  const read = [...variants].map(([text, some]): [Variant, number] => [
    JSON.parse(text) as Variant,
    some,
  ]);
  const unread = count - read.reduce((sum, [, some]) => sum + some, 0);
  return unread > 0 ? [...read, [{ values: {} }, unread]] : read;
}

export function exampleOf({ sources }: Flow): number {
  const [first] = sources.values();
  return first?.exampleId ?? 0;
}

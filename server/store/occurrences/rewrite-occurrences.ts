import { parseError } from '../../engine/stacks/parse-error.js';
import type { ProjectTransaction } from '../db/database.js';
import { sql } from '../db/sql.js';
import { identityOf } from '../tallies/facets.js';
import { KeySums } from '../tallies/key-sums.js';
import { noteRoutes } from '../tallies/routes.js';
import { addFacetCounts, takeFacetCounts } from '../tallies/tally.js';
import { encodeError, type StoredError } from './occurrence-codec.js';
import type { Occurrence } from './occurrences.js';
import { deleteUnusedTraces } from './purge.js';
import { replaceTraces } from './replace-traces.js';
import { addTerms, deleteTerms } from './terms.js';

export interface Rewrite {
  /** As read in this transaction. */
  occurrence: Occurrence;
  error: StoredError;
}

/** Gives stored occurrences other text. Their keys, times and users stay, and their facets follow. */
export async function rewriteOccurrences(transaction: ProjectTransaction, rewrites: Rewrite[]) {
  if (rewrites.length === 0) return;
  const before = rewrites.map(({ occurrence }) => occurrence);
  const after = rewrites.map(({ occurrence, error }) => ({ ...occurrence, error }));
  const ids = before.map(({ id }) => id);
  const isRewritten = sql`o.id IN ${transaction.list(ids)}`;
  const traceIds = await transaction.ids(sql`SELECT DISTINCT "traceId" AS id FROM "Occurrence" o
    WHERE ${isRewritten} AND "traceId" IS NOT NULL`);
  await deleteTerms(transaction, ids);
  for (const { id, error } of after) {
    const { tags, words, details, deflated, groupedUrl, captures } = encodeError(
      error,
      parseError(error),
    ).columns;
    const texts = { tags, words, details, deflated, groupedUrl, captures };
    await transaction.update('Occurrence', [id], texts);
  }
  await addTerms(transaction, isRewritten);
  await replaceTraces(transaction, after);
  await deleteUnusedTraces(transaction, traceIds);

  const { facets: gained, routes } = new KeySums(after);
  await noteRoutes(transaction, routes);
  const lost = new KeySums(before).facets;
  const beyond = (some: typeof lost, others: typeof lost) => {
    const counts = new Map(others.map((facet) => [identityOf(facet), facet.count]));
    return some
      .map((facet) => ({ ...facet, count: facet.count - (counts.get(identityOf(facet)) ?? 0) }))
      .filter(({ count }) => count > 0);
  };
  await takeFacetCounts(transaction, beyond(lost, gained));
  await addFacetCounts(transaction, beyond(gained, lost));
}

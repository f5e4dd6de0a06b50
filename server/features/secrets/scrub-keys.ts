import type { Json } from '../../engine/event/json.js';
import { foldForSearch } from '../../engine/event/search-words.js';
import { valuesOf } from '../../engine/grouping/key-values.js';
import { scrubJson, scrubProse } from '../../engine/secrets/scrub.js';
import type { SecretNames } from '../../engine/secrets/secret-names.js';
import { parseError } from '../../engine/stacks/parse-error.js';
import type { RunningJob } from '../../jobs/running-job.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { quoteIn, searchTextOf } from '../../store/groups/search-text.js';
import { deleteVectors } from '../../store/keys/delete-keys.js';
import { keyPages } from '../../store/keys/key-pages.js';
import { listKeyTexts } from '../../store/keys/key-texts.js';
import { findKeys, type StoredKey } from '../../store/keys/keys.js';
import { updateKeys } from '../../store/keys/update-keys.js';
import type { Rewrite } from '../../store/occurrences/rewrite-occurrences.js';
import { OVERFLOW, type FacetCount } from '../../store/tallies/facets.js';
import { readFacets } from '../../store/tallies/pruned-shares.js';
import { moveFacetCounts } from '../../store/tallies/tally.js';
import { forgetValues } from '../retention/user-data/forget-values.js';

const KEYS_PER_STEP = 25;
const REASON = 'Scrubbed, as it may have quoted a secret.';

/** A key's text for searches is in lower case, where a secret has lost its shape. So it is made anew. */
export async function requoteKeys(transaction: ProjectTransaction, rewrites: Rewrite[]) {
  const byKey = new Map(rewrites.map(({ occurrence, error }) => [occurrence.keyId, error]));
  const keys = [...(await findKeys(transaction, [...byKey.keys()])).values()];
  for (const key of keys) {
    const error = byKey.get(key.id);
    await updateKeys(transaction, [key.id], {
      searchText: searchTextOf(key, error && parseError(error)),
    });
  }
  const quoting = keys.filter((key) => rewrites.some((rewrite) => losesValue(key, rewrite)));
  await forgetValues(transaction, quoting, REASON);
}

/** Whether the key has a value that this error is scrubbed of. A cut one may no longer look secret. */
function losesValue({ values }: StoredKey, { occurrence, error }: Rewrite): boolean {
  return Object.entries(values?.fields ?? {}).some(([field, value]) => {
    const [before, after] = [occurrence.error, error].map(
      (one) => valuesOf(one, [field])?.fields[field],
    );
    return value === before && value !== after;
  });
}

/** Scrubs the text of every key, and the facets that its pruned errors have left. */
export async function scrubKeys(running: RunningJob, names: SecretNames): Promise<void> {
  const { job, database } = running;
  for await (const page of keyPages(database, job.projectId)) {
    for (const ids = (await listKeyTexts(database, page)).map(({ id }) => id); ids.length > 0;) {
      const some = ids.splice(0, KEYS_PER_STEP);
      await running.step(async (transaction) => {
        await forgetSecretValues(transaction, some, names);
        for (const key of (await findKeys(transaction, some)).values()) {
          await scrubKey(transaction, key, names);
          const secret = (await readFacets(transaction, key.id)).filter((one) =>
            isSecret(one, names),
          );
          await moveFacetCounts(
            transaction,
            secret.map((facet) => [facet, { ...facet, value: OVERFLOW }]),
          );
        }
        return {};
      });
    }
  }
}

async function scrubKey(transaction: ProjectTransaction, key: StoredKey, names: SecretNames) {
  const { title, culprit, explanation, features } = key;
  const texts = { title, culprit, explanation, features, quote: quoteIn(key) };
  const written = JSON.stringify(texts);
  const { quote, ...changes } = JSON.parse(written, (_name, value: unknown) =>
    typeof value === 'string' ? scrubProse(value, names) : value,
  ) as typeof texts;
  if (JSON.stringify({ ...changes, quote }) === written) return;
  const searchText = foldForSearch([changes.title, changes.culprit, quote].join('\n'));
  await updateKeys(transaction, [key.id], { ...changes, values: key.values, searchText });
  await deleteVectors(transaction, [key.id]);
}

async function forgetSecretValues(
  transaction: ProjectTransaction,
  ids: number[],
  names: SecretNames,
) {
  const keys = [...(await findKeys(transaction, ids)).values()].filter(({ values }) =>
    Object.entries(values?.fields ?? {}).some(
      ([name, value]) => value !== null && isSecret({ name, value }, names),
    ),
  );
  await forgetValues(transaction, keys, REASON);
}

function isSecret(
  { name, value }: Pick<FacetCount, 'name' | 'value'>,
  names: SecretNames,
): boolean {
  const [family, ...path] = name.split('.');
  if (value === OVERFLOW || (family !== 'tags' && family !== 'metadata')) return false;
  // Facets hold these as text.
  if (/^(?:true|false)$/.test(value)) return false;
  const inner = family === 'tags' ? [path.join('.')] : path;
  const nested = inner.reduceRight<Json>((child, part) => ({ [part]: child }), value);
  return JSON.stringify(scrubJson(nested, { names, isInQuery: false })) !== JSON.stringify(nested);
}

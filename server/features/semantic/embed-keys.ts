import { embeddedText, type Embedder } from '../../engine/grouping/embedder.js';
import type { Database } from '../../store/db/database.js';
import { keepProject } from '../../store/db/live-projects.js';
import { present } from '../../store/db/session.js';
import { claimKeys, markEmbedded, progressOf } from '../../store/keys/embedding-progress.js';
import { listComparableKeys } from '../../store/keys/keys.js';
import { insertVectors } from '../../store/keys/vectors.js';
import { hasWords } from './has-words.js';

const KEYS_PER_STEP = 256;
/** A pretrained model's time grows with the text, and a step should end well within its lease. */
const BYTES_PER_STEP = 16_000;

/** Gives each text's vector, and embeds equal texts once. */
export async function embedEach(embedder: Embedder, texts: string[]): Promise<Float32Array[]> {
  const distinct = [...new Set(texts)];
  const vectors = await embedder.embed(distinct);
  const byText = new Map(distinct.map((text, place) => [text, vectors[place]]));
  return texts.map((text) => present(byText.get(text)));
}

/** The first texts, and always at least one. */
function oneStepOf(texts: string[], { isBuiltIn }: Embedder): string[] {
  if (isBuiltIn) return texts;
  let bytes = 0;
  const end = texts.findIndex((text) => (bytes += Buffer.byteLength(text)) > BYTES_PER_STEP);
  return end === -1 ? texts : texts.slice(0, Math.max(1, end));
}

/** Embeds a project's next keys, unless there are none or another server is at it. */
export async function embedNextKeys(
  database: Database,
  projectId: number,
  embedder: Embedder,
): Promise<'embedded' | 'finished' | 'taken'> {
  const scope = { projectId, model: embedder.model };
  const { embeddedTo } = await progressOf(database, scope);
  const waiting = await listComparableKeys(database, projectId, embeddedTo, KEYS_PER_STEP);
  const texts = oneStepOf(
    waiting.map(({ features }) => embeddedText(features)),
    embedder,
  );
  const keys = waiting.slice(0, texts.length);
  const last = keys.at(-1);
  if (!last) return 'finished';
  const lease = await claimKeys(database, scope, embeddedTo);
  if (!lease) return 'taken';
  const vectors = await embedEach(embedder, texts).catch(async (error: unknown) => {
    // The model may well work on another server.
    await lease.release();
    throw error;
  });
  await database.write(async (session) => {
    await keepProject(session, projectId);
    if (!(await markEmbedded(session, lease, last.id))) return;
    // Keys with no words would all look the same, and a vector of zeros has no direction.
    const worded = keys.flatMap(({ id }, place): [number, Float32Array][] => {
      const vector = present(vectors[place]);
      return hasWords(present(texts[place])) && vector.some(Boolean) ? [[id, vector]] : [];
    });
    await insertVectors(session, scope, worded);
  });
  return 'embedded';
}

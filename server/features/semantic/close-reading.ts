import type { Cascade } from '../../engine/grouping/cascade.js';
import { eventFor } from '../../engine/grouping/event-for.js';
import { present, type Session } from '../../store/db/session.js';
import { firstOfTheseKeys } from '../../store/occurrences/history.js';
import { findOccurrences } from '../../store/occurrences/occurrences.js';
import type { Embedding } from './embeddings.js';
import { withHumpsApart } from './words/humps.js';

const READ_CHARACTERS = 300;
/** A UUID, a hash or a long number, whose many tokens would drown the words. */
const LONG_ID = /\b(?=[a-f-]*\d)[\da-f-]{12,}\b/gi;

/**
 * How near each key's first message is to a text, by the model's reading of both as they were
 * written. Stored vectors are of templates, and masking takes names that a pretrained model knows.
 */
export async function readClosely(
  session: Session,
  { embedder, space }: Embedding,
  cascade: Cascade,
  text: string,
  keyIds: number[],
): Promise<Map<number, number>> {
  const samples = await findOccurrences(session, await firstOfTheseKeys(session, keyIds));
  const written = [...samples.values()].map(({ keyId, error }) => {
    const { type, message } = eventFor(cascade, error);
    return { keyId, text: [type, message].filter(Boolean).join(': ') };
  });
  const [own, ...others] = await embedder.embed(
    [text, ...written.map((one) => one.text)].map(plain),
  );
  const nearness = space.nearnessTo(present(own));
  return new Map(written.map(({ keyId }, place) => [keyId, nearness(present(others[place]))]));
}

function plain(text: string): string {
  return withHumpsApart(text.slice(0, READ_CHARACTERS).replace(LONG_ID, ''));
}

import { setImmediate } from 'node:timers/promises';
import type { Statements } from '../db/dialect.js';
import { Session, withoutPrisma } from '../db/session.js';
import { scanCircumstances } from '../occurrences/circumstances.js';
import { isOfProject } from '../occurrences/history.js';
import { addTerms, countTerms } from '../occurrences/terms.js';
import type { KnownFacets } from './facet-bounds.js';
import { KeySums } from './key-sums.js';
import { addToKeyTallies } from './tally.js';

/** Decoding more at once would hold the event loop for too long. */
const ERRORS_PER_READ = 250;
/** Larger steps share more rows among their errors, and hold the lock for longer. */
const ROWS_PER_STEP = 10_000;
const ERRORS_PER_STEP = 10_000;
const TERMS_PER_STEP = 20_000;

/** What some occurrences from a watermark on come to. It holds for as long as the watermark stands. */
export interface Step {
  lastId: number;
  writes: [text: string, values: unknown[]][];
}

/** It only reads, so it needs no lock, and can run on a thread. */
export async function readStep(
  session: Session,
  projectId: number,
  from: number,
  known: KnownFacets,
): Promise<Step> {
  const sums = new KeySums([], known);
  let lastId = from - 1;
  let terms = 0;
  for (;;) {
    const page = await scanCircumstances(session, projectId, lastId, ERRORS_PER_READ);
    sums.add(page);
    lastId = page.at(-1)?.id ?? lastId;
    for (const { error } of page) terms += countTerms(error);
    const isFull =
      sums.rows >= ROWS_PER_STEP || sums.errors >= ERRORS_PER_STEP || terms >= TERMS_PER_STEP;
    if (isFull || page.length < ERRORS_PER_READ) break;
    // SQLite reads without yielding.
    await setImmediate();
  }

  const writes: Step['writes'] = [];
  const recording: Statements = {
    all: (text, values) => session.statements.all(text, values),
    send: async (text, values) => writes.push([text, values]),
    run: () => Promise.reject(new Error('A step cannot wait for a write.')),
  };
  const recorder = Object.assign(new Session(withoutPrisma(recording), session.dialect), {
    project: { id: projectId },
  });
  await addToKeyTallies(recorder, sums, known);
  if (terms > 0) {
    const range = { afterId: from - 1, beforeId: lastId + 1 };
    await addTerms(recorder, isOfProject(session, projectId, range));
  }
  return { lastId, writes };
}

// A step counts some occurrences from a project's watermark on. The larger it is, the more rows its
// errors share. It is written in small pieces, each a stretch of one index, so that intake goes on.
import { setImmediate } from 'node:timers/promises';
import { newPiece, recordingInto, type Piece } from '../db/piece.js';
import type { Session } from '../db/session.js';
import { findHeadings } from '../groups/search-text.js';
import { findCircumstances, scanLabels } from '../occurrences/circumstances.js';
import { TermList } from '../occurrences/term-list.js';
import { insertTerms } from '../occurrences/terms.js';
import { KeySums } from './key-sums.js';
import { Spans } from './spans.js';
import { addToKeysOnly } from './tally.js';
import { moveWatermarkPast, noteHalfWritten, selectIfUnmoved, type Backlog } from './untallied.js';
import { addToUserCounts } from './user-counts.js';

/** Decoding more at once would hold the event loop for too long. */
const ERRORS_PER_READ = 250;
const ERRORS_PER_STEP = 10_000;
const TERMS_PER_STEP = 100_000;
/** On SQLite each piece keeps all other writers waiting. */
const ROWS_PER_PIECE = { sqlite: 1000, postgresql: 10_000 };

type Arrival = { id: number; groupId: number };

/** It only reads, so it needs no lock, and can run on a thread. No piece depends on reading another. */
export async function* readStep(session: Session, backlog: Backlog): AsyncGenerator<Piece, void> {
  const projectId = backlog.id;
  const mostRows = ROWS_PER_PIECE[session.dialect.name];
  const { arrivals, terms, spans, lastId } = await survey(session, backlog);
  let mark = backlog;
  let piece = newPiece(session.dialect, projectId, selectIfUnmoved(mark));
  const into = (part: 'aside' | 'locked') => recordingInto(piece[part], session, projectId);

  async function cutAfter(talliedGroupId: number | null): Promise<Piece> {
    const isMoved = mark.tallyingTo === null || mark.talliedGroupId !== talliedGroupId;
    mark = { ...mark, tallyingTo: lastId, talliedGroupId };
    if (isMoved) await noteHalfWritten(into('locked'), mark);
    const whole = piece;
    piece = newPiece(session.dialect, projectId, selectIfUnmoved(mark));
    return whole;
  }

  async function add(sums: KeySums): Promise<void> {
    await addToUserCounts(into('locked'), await addToKeysOnly(into('aside'), sums), 1);
  }

  // Terms come first. Until a group is counted they may be written again, which changes nothing.
  const entries = backlog.talliedGroupId === null ? terms.rows() : [];
  await spans.write(into('aside'));
  for (let at = 0; at < entries.length; at += mostRows) {
    if (at > 0) yield await cutAfter(null);
    await insertTerms(into('aside'), entries.slice(at, at + mostRows));
  }

  const left = arrivals.filter(({ groupId }) => groupId > (backlog.talliedGroupId ?? 0));
  let sums = new KeySums();
  let groupId = 0;
  for await (const one of byGroup(session, left)) {
    if (one.groupId !== groupId && sums.rows >= mostRows) {
      await add(sums);
      yield await cutAfter(groupId);
      sums = new KeySums();
    }
    ({ groupId } = one);
    sums.add([one]);
  }
  await add(sums);
  await moveWatermarkPast(into('locked'), projectId, lastId);
  yield piece;
}

/** Finds where the step ends. One that is half written keeps its end. */
async function survey(session: Session, { id: projectId, from, tallyingTo }: Backlog) {
  const arrivals: Arrival[] = [];
  const terms = new TermList();
  const spans = new Spans();
  const headings = new Map<number, string>();
  const hasRoom = () => arrivals.length < ERRORS_PER_STEP && terms.size < TERMS_PER_STEP;
  let lastId = from - 1;
  while (tallyingTo === null ? hasRoom() : lastId < tallyingTo) {
    const read = await scanLabels(session, projectId, lastId, ERRORS_PER_READ);
    const page = read.filter(({ id }) => id <= (tallyingTo ?? id));
    const unknown = new Set(page.map(({ keyId }) => keyId).filter((id) => !headings.has(id)));
    for (const [id, heading] of await findHeadings(session, [...unknown]))
      headings.set(id, heading);
    for (const labels of page) {
      arrivals.push({ id: labels.id, groupId: labels.groupId });
      terms.add(labels, headings.get(labels.keyId) ?? '');
      spans.add(labels);
    }
    lastId = page.at(-1)?.id ?? lastId;
    if (page.length < ERRORS_PER_READ) break;
    // SQLite reads without yielding.
    await setImmediate();
  }
  return { arrivals, terms, spans, lastId: tallyingTo ?? lastId };
}

async function* byGroup(session: Session, arrivals: Arrival[]) {
  const ids = arrivals.toSorted((a, b) => a.groupId - b.groupId).map(({ id }) => id);
  for (let at = 0; at < ids.length; at += ERRORS_PER_READ) {
    if (at > 0) await setImmediate();
    const page = await findCircumstances(session, ids.slice(at, at + ERRORS_PER_READ));
    yield* page.toSorted((a, b) => a.groupId - b.groupId || a.id - b.id);
  }
}

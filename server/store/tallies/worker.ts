import { ThreadParent } from '../../lib/thread-parent.js';
import type { ReaderAddress } from '../db/dialect.js';
import type { Piece } from '../db/piece.js';
import type { Session } from '../db/session.js';
import { readStep } from './step.js';
import type { Backlog } from './untallied.js';

/** Asks for the first piece of a step, or for the next of the project's step under way. */
export type Question =
  | { kind: 'first'; address: ReaderAddress; backlog: Backlog }
  | { kind: 'next' | 'drop'; projectId: number };

let session: Session | undefined;
const steps = new Map<number, AsyncGenerator<Piece, void>>();

async function open(address: ReaderAddress): Promise<Session> {
  return 'file' in address
    ? (await import('../db/sqlite/lone-reader.js')).openLoneReader(address.file)
    : (await import('../db/postgresql/lone-reader.js')).openLoneReader(address.url);
}

async function answer(question: Question): Promise<Piece | undefined> {
  const projectId = question.kind === 'first' ? question.backlog.id : question.projectId;
  if (question.kind === 'first')
    steps.set(projectId, readStep((session ??= await open(question.address)), question.backlog));
  const next = question.kind === 'drop' ? undefined : await steps.get(projectId)?.next();
  if (!next?.value) steps.delete(projectId);
  return next?.value ?? undefined;
}

// A failure ends the thread. The main thread then reads the step, and meets the cause itself.
const parent = new ThreadParent<Question, Piece | undefined>();
parent.onMessage((question) => void answer(question).then((piece) => parent.reply(piece)));

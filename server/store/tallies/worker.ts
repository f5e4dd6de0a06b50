import { ThreadParent } from '../../lib/thread-parent.js';
import type { ReaderAddress } from '../db/dialect.js';
import type { Session } from '../db/session.js';
import { rememberFacets } from './facet-bounds.js';
import { readStep, type Step } from './step.js';

export interface Question {
  address: ReaderAddress;
  projectId: number;
  from: number;
  /** It changes whenever what was learned of facets may not have been stored. */
  epoch: number;
}

let session: Session | undefined;
let known = { epoch: 0, facets: rememberFacets() };

async function open(address: ReaderAddress): Promise<Session> {
  return 'file' in address
    ? (await import('../db/sqlite/lone-reader.js')).openLoneReader(address.file)
    : (await import('../db/postgresql/lone-reader.js')).openLoneReader(address.url);
}

async function answer({ address, projectId, from, epoch }: Question): Promise<Step> {
  session ??= await open(address);
  if (known.epoch !== epoch) known = { epoch, facets: rememberFacets() };
  return readStep(session, projectId, from, known.facets);
}

// A failure ends the thread. The main thread then reads the step, and meets the cause itself.
const parent = new ThreadParent<Question, Step>();
parent.onMessage((question) => void answer(question).then((step) => parent.reply(step)));

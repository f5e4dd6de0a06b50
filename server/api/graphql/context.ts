import type { Artifacts } from '../../artifacts/artifacts.js';
import type { Symbolicator } from '../../artifacts/symbolicator.js';
import type { ErrorInput } from '../../engine/event/error-input.js';
import type { Alerts } from '../../features/alerts/alerts.js';
import type { Feed } from '../../features/live/feed.js';
import type { Outlet } from '../../features/live/stream.js';
import type { DumpQueue } from '../../features/native/dumps/dump-queue.js';
import type { Retention } from '../../features/retention/retention.js';
import type { Embeddings } from '../../features/semantic/embeddings.js';
import type { Intake } from '../../ingest/intake.js';
import type { JobRunner } from '../../jobs/job-runner.js';
import { enforceLimit } from '../../lib/limits.js';
import type { Budgets } from '../../projects/budgets.js';
import type { ProjectCascades } from '../../projects/project-cascades.js';
import type { Database } from '../../store/db/database.js';
import { findLiveProjects, ProjectGone } from '../../store/db/live-projects.js';
import { listProjectIds, noSuchProject } from '../../store/projects/projects.js';
import type { Authenticator } from '../access/authenticator.js';
import type { Credentials } from '../access/credentials.js';
import { demand, reachOf, type Permission, type Principal } from '../access/principal.js';
import { AnswerBudget } from './answer-budget.js';
import type { Batch } from './batch.js';
import type { TallyWaits } from './tally-waits.js';

export interface Services {
  database: Database;
  authenticator: Authenticator;
  cascades: ProjectCascades;
  intake: Intake;
  feed: Feed;
  alerts: Alerts;
  jobs: JobRunner;
  artifacts: Artifacts;
  symbolicator: Symbolicator;
  dumps: DumpQueue;
  embeddings: Embeddings;
  retention: Retention;
  budgets: Budgets;
  slowSubscriberMs: number;
  maxAnswerBytes: number;
  /** Whether people can sign in with OpenID Connect. */
  hasProvider: boolean;
}

/** What a transport knows about one operation's client. */
export interface Caller {
  credentials: Credentials;
  /** Where the client reaches this server. */
  serverUrl: string;
  /** A long body, which has been parsed already. */
  params?: unknown;
  /** Set once the request turns out to hold a list of operations. */
  batch?: Batch;
  /** Writes one result of a subscription, given as JSON. */
  send: Outlet['send'];
  /** Drops the client's connection. */
  cutOff(): void;
}

export interface Context extends Services {
  caller: Caller;
  principal: Principal | null;
  tallyWaits: TallyWaits;
  answer: AnswerBudget;
  /** By the name of their variable: errors that were checked beforehand, a few at a time. */
  checkedErrors: Map<string, ErrorInput[]>;
}

/** The parts of a context that bound one answer. What it changes is recorded as the asker's doing. */
export function budgeted(
  database: Database,
  maxAnswerBytes: number,
  batch?: Batch,
  asker?: Principal | null,
) {
  const answer = batch?.answer ?? new AnswerBudget(maxAnswerBytes);
  const trueActor = asker
    ? { name: asker.name, personId: asker.personId, tokenId: asker.tokenId }
    : undefined;
  return { answer, database: database.metering(answer.noteRead, trueActor) };
}

/** Gives the id of the project, if the caller has the permission for it. Its figures are then current. */
export async function projectFor(
  context: Context,
  slug: string,
  permission: Permission,
): Promise<number> {
  const projectId = await context.authenticator.projectIdOf(slug);
  // Only a token for all projects learns which of them exist.
  demand(context.principal, permission, projectId ?? Number.NaN);
  if (projectId === undefined) throw noSuchProject(slug);
  if (permission !== 'report') await context.tallyWaits.current([projectId]);
  return projectId;
}

/** In place of a slug, for a list that spans projects. No slug can be this. */
export const EVERY_PROJECT = '*';

/** As `projectFor` to read, for a field that also takes `EVERY_PROJECT`. */
export async function projectsFor(context: Context, slug: string): Promise<number[]> {
  if (slug !== EVERY_PROJECT) return [await projectFor(context, slug, 'read')];
  const { database, principal, tallyWaits } = context;
  demand(principal, 'read', 'any');
  const reach = reachOf(principal, 'read');
  const ids = await (reach ? stillLive(database, reach) : listProjectIds(database));
  enforceLimit('listedProjects', ids.length, `The viewer may read ${ids.length} projects`);
  await tallyWaits.current(ids);
  return ids;
}

/** For a second, a server still believes in the roles in a project that another has deleted. */
async function stillLive(database: Database, ids: number[]): Promise<number[]> {
  const live = await findLiveProjects(database, ids);
  if (live.size === 0) throw new ProjectGone();
  return ids.filter((id) => live.has(id));
}

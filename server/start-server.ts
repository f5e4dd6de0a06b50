import type { Logger } from 'pino';
import { Authenticator } from './api/access/authenticator.js';
import type { Services } from './api/graphql/context.js';
import { createGraphqlServer } from './api/graphql/transport/yoga.js';
import { serveGraphqlSockets } from './api/http/graphql-sockets.js';
import { HttpServer } from './api/http/http-server.js';
import { dashboardRoute } from './api/http/routes/dashboard.js';
import { dumpFileRoute } from './api/http/routes/dump-file.js';
import { faroUploadRoute } from './api/http/routes/faro-upload.js';
import { graphqlRoute } from './api/http/routes/graphql.js';
import { minidumpRoute } from './api/http/routes/minidump.js';
import { monitoringRoutes } from './api/http/routes/monitoring.js';
import { sdkRoutes } from './api/http/routes/sdk-routes.js';
import { sentryReleaseRoutes } from './api/http/routes/sentry-api/releases.js';
import { sentryUploadRoutes } from './api/http/routes/sentry-api/uploads.js';
import { signInRoutes } from './api/http/routes/sign-in.js';
import { uploadRoute } from './api/http/routes/upload.js';
import { SdkGate } from './api/http/sdk-gate.js';
import { Metrics } from './api/monitoring/metrics.js';
import { Readiness } from './api/monitoring/readiness.js';
import { artifactKinds } from './artifact-kinds.js';
import { Artifacts } from './artifacts/artifacts.js';
import { Symbolicator } from './artifacts/symbolicator.js';
import type { Config } from './config.js';
import type { Plugin } from './engine/grouping/plugin.js';
import { Alerts } from './features/alerts/alerts.js';
import { Feed } from './features/live/feed.js';
import { DumpQueue } from './features/native/dumps/dump-queue.js';
import { withDumps } from './features/native/dumps/walk-again.js';
import { WalkThread } from './features/native/dumps/walk-thread.js';
import { ProposalRunner } from './features/proposals/proposal-runner.js';
import { Retention } from './features/retention/retention.js';
import { Embeddings } from './features/semantic/embeddings.js';
import { ShadowRunner } from './features/shadow/shadow-runner.js';
import { carryOverIfNeeded } from './groups/carry-over/carry-over.js';
import { Intake } from './ingest/intake.js';
import { jobHandlers } from './job-handlers.js';
import { JobRunner } from './jobs/job-runner.js';
import { Poller } from './jobs/poller.js';
import { Budgets } from './projects/budgets.js';
import { ProjectCascades } from './projects/project-cascades.js';
import { sweepChunks } from './store/artifacts/upload-chunks.js';
import { openDatabase } from './store/db/database.js';
import { fillSomeWords } from './store/occurrences/fill-words.js';
import { ensureDefaultProject } from './store/projects/projects.js';
import { issueFirstToken } from './store/projects/tokens.js';

/** After this, connections that are still open are cut. What they had handed in is still stored. */
const DRAIN_MS = 8000;
/** A reader need not wait for this: it has its own project counted at once. */
const TALLY_EVERY_MS = 5000;
const SWEEP_EVERY_MS = 60_000;

export interface RunningServer {
  url: string;
  services: Services;
  /** The secret of the admin token, if this start issued the first. */
  firstToken?: string;
  close(): Promise<void>;
}

/** Wires the server together and starts it. Background work starts only once it listens. */
export async function startServer(
  config: Config,
  plugins: Plugin[],
  log: Logger,
): Promise<RunningServer> {
  const database = await openDatabase(config, log);
  const authenticator = new Authenticator(database, config);
  const cascades = new ProjectCascades(database, plugins, config.grouping, carryOverIfNeeded);
  const walks = new WalkThread(database, config.maxDumpBytes);
  const artifacts = new Artifacts(database, artifactKinds(database, walks));
  const symbolicator = new Symbolicator(artifacts, log);
  const budgets = new Budgets(config);
  const intake = new Intake(database, cascades, symbolicator, budgets, log, config);
  const dumps = new DumpQueue(database, walks, intake, log);
  const lateFrames = withDumps(symbolicator, database, walks);
  const feed = new Feed(database, log);
  const alerts = new Alerts(database, config, log);
  const uploadKinds = artifacts.kinds.map(({ name }) => name);
  const retention = new Retention(database, config, uploadKinds, budgets, log);
  const jobs = new JobRunner(database, jobHandlers(cascades, lateFrames, retention), log);
  const shadows = new ShadowRunner(database, cascades, log);
  const embeddings = new Embeddings(database, plugins, config, log);
  const proposals = new ProposalRunner(plugins, {
    database,
    cascades,
    embeddings,
    usage: intake.usage,
    settings: config.grouping,
    log,
  });
  const slowSubscriberMs = config.slowSubscriberSeconds * 1000;
  const tallies = new Poller({
    round: (stopping) => database.tallies.countAll(stopping),
    everyMs: TALLY_EVERY_MS,
    log,
    warning: 'Tallies could not be brought up to date',
  });
  const chunks = new Poller({
    round: () => sweepChunks(database),
    everyMs: SWEEP_EVERY_MS,
    log,
    warning: 'Old chunks of uploads could not be deleted yet',
  });
  let hasWordless = true;
  const words = new Poller({
    round: async () => (hasWordless = await fillSomeWords(database)),
    everyMs: 0,
    // Intake gets half of the time.
    restMs: (workedMs) => workedMs,
    isNeeded: () => hasWordless,
    log,
    warning: 'Older errors could not be made searchable yet',
  });
  const services = {
    database: database.forReaders(),
    authenticator,
    cascades,
    intake,
    feed,
    alerts,
    jobs,
    artifacts,
    symbolicator,
    dumps,
    embeddings,
    retention,
    budgets,
    slowSubscriberMs,
    maxAnswerBytes: config.maxAnswerBytes,
    hasProvider: config.oidcIssuer !== undefined,
  };

  const yoga = createGraphqlServer(services, log);
  const readiness = new Readiness(database);
  const metrics = new Metrics({ database, intake, feed, readiness });
  const gate = new SdkGate(services, config);
  const routes = {
    uploads: [
      uploadRoute(services),
      faroUploadRoute(services),
      ...sentryUploadRoutes(services, config.publicUrl),
      ...sentryReleaseRoutes(services),
    ],
    dumps: [minidumpRoute(gate, services), dumpFileRoute(services)],
    sdk: sdkRoutes(gate, services),
    graphql: [graphqlRoute(yoga, services, config)],
    monitoring: monitoringRoutes(readiness, metrics, authenticator),
    signIn: signInRoutes(database, config, log),
    dashboard: [dashboardRoute()],
  };
  const http = new HttpServer(routes, config, metrics, log);
  const sockets = serveGraphqlSockets(http, { yoga, authenticator, config, log });

  async function close(): Promise<void> {
    const deadline = setTimeout(() => {
      sockets.terminate();
      http.server.closeAllConnections();
    }, DRAIN_MS);
    await Promise.all([sockets.close(), http.close(), jobs.close(), shadows.close()]);
    await proposals.close();
    await retention.close();
    await dumps.close();
    clearTimeout(deadline);
    await intake.close();
    await words.close();
    await tallies.close();
    await chunks.close();
    await artifacts.close();
    await cascades.close();
    await embeddings.close();
    await alerts.close();
    await feed.close();
    await database.close();
  }

  try {
    await database.write(ensureDefaultProject);
    await proposals.prepare();
    const url = await http.listen();
    for (const background of [jobs, dumps, shadows, retention, embeddings, tallies, chunks, words])
      background.start();
    proposals.start();
    alerts.start(url);
    // Last, because a start that failed after this would lose the only sight of the token.
    const issued = config.adminToken ? undefined : await database.write(issueFirstToken);
    return { url, services, firstToken: issued?.secret, close };
  } catch (error) {
    await close();
    throw error;
  }
}

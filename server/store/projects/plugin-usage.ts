import type { ProjectTransaction } from '../db/database.js';
import { keepProjects } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';
import type { PluginUsage } from '../generated/sqlite/client.js';

export type { PluginUsage };

export interface Usage {
  projectId: number;
  name: string;
  calls: number;
  hits: number;
  failures: number;
  ms: number;
  lastError?: string;
  lastErrorAt?: Date;
}

/** It takes no project's lock. Rows go in a fixed order, so that two servers cannot deadlock. */
export async function addUsage(session: Session, given: Usage[]): Promise<void> {
  const live = await keepProjects(
    session,
    given.map(({ projectId }) => projectId),
  );
  const usages = given
    .filter(({ projectId }) => live.has(projectId))
    .toSorted((a, b) => a.projectId - b.projectId || (a.name < b.name ? -1 : 1));
  const rows = usages.map(({ projectId, name, calls, hits, failures, ms }) => {
    return { projectId, name, calls, hits, failures, microseconds: Math.round(ms * 1000) };
  });
  await session.insert(
    'PluginUsage',
    rows,
    sql`ON CONFLICT ("projectId", name) DO UPDATE SET calls = "PluginUsage".calls + excluded.calls,
      hits = "PluginUsage".hits + excluded.hits, failures = "PluginUsage".failures + excluded.failures,
      microseconds = "PluginUsage".microseconds + excluded.microseconds`,
  );
  for (const { projectId, name, lastError, lastErrorAt } of usages) {
    if (!lastErrorAt) continue;
    await session.send(sql`UPDATE "PluginUsage" SET "lastError" = ${lastError}, "lastErrorAt" = ${lastErrorAt}
      WHERE "projectId" = ${projectId} AND name = ${name}`);
  }
}

export function listUsage(session: Session, projectIds: number[]): Promise<PluginUsage[]> {
  return session.prisma.pluginUsage.findMany({ where: { projectId: { in: projectIds } } });
}

/** Those of one plugin, or else of all. */
export async function clearLastErrors(
  { prisma, project }: ProjectTransaction,
  name?: string,
): Promise<void> {
  await prisma.pluginUsage.updateMany({
    where: { projectId: project.id, name },
    data: { lastError: null },
  });
}

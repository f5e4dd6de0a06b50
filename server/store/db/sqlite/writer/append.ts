import { encodeChanges, type Change } from '../../../projects/change-text.js';
import { hourOf } from '../../../tallies/hours.js';
import {
  ERROR_COLUMNS,
  selectUsualKey,
  type Append,
  type AppendedError,
  type AppendedPlace,
  type AppendedTrace,
  type AppendOutcome,
} from '../../append.js';
import type { PreparedStatements } from '../prepared-statements.js';

const SELECT_KEY = selectUsualKey('k."projectId" = ? AND k.hash = ?');
const BY_SENDER =
  'SELECT "occurrenceId" AS id FROM "SenderId" WHERE "projectId" = ? AND "senderId" = ?';
const INSERT_SENDER_ID =
  'INSERT INTO "SenderId" ("projectId", "senderId", "occurrenceId") VALUES (?, ?, ?)';
const BY_HASH = 'SELECT id FROM "Trace" WHERE "projectId" = ? AND hash = ?';
const INSERT_OCCURRENCE = `INSERT INTO "Occurrence"
  ("projectId", "keyId", "traceId", "receivedAt", "${ERROR_COLUMNS.join('", "')}")
  VALUES (?, ?, ?, ?${', ?'.repeat(ERROR_COLUMNS.length)})`;

interface Found {
  error: AppendedError;
  /** Unset for an error that is dropped. */
  key?: { id: number; groupId: number };
  traceId?: number;
}

type Totals = { count: number; level: number; earliest: number; latest: number };

/** Call it in a transaction. */
export function append(statements: PreparedStatements, appends: Append[]): AppendOutcome[] {
  const commits = new Map<number, ProjectCommit>();
  const outcomes = appends.map((one) => {
    const commit = commits.get(one.projectId) ?? new ProjectCommit(statements, one.projectId);
    commits.set(one.projectId, commit);
    return commit.take(one);
  });
  for (const commit of commits.values()) commit.finish();
  return outcomes;
}

/** One project's part of the commit. */
class ProjectCommit {
  readonly #statements: PreparedStatements;
  readonly #projectId: number;
  readonly #project: { cascadeRevision: number; feedHead: number } | undefined;
  readonly #keys = new Map<string, Found['key']>();
  readonly #occurrenceIds: number[] = [];
  readonly #groups = new Map<number, Totals>();

  constructor(statements: PreparedStatements, projectId: number) {
    this.#statements = statements;
    this.#projectId = projectId;
    this.#project = statements.first(
      'SELECT "cascadeRevision", "feedHead" FROM "Project" WHERE id = ?',
      projectId,
    );
  }

  take({ cascadeRevision, receivedAt, errors, traces = [] }: Append): AppendOutcome {
    if (cascadeRevision !== this.#project?.cascadeRevision) return 'unusual';
    const all: Found[] = [];
    for (const error of errors) {
      const found = this.#find(error);
      if (!found) return 'unusual';
      all.push(found);
    }
    for (const one of all) {
      const hash = one.key && one.error.traceHash;
      if (!hash) continue;
      one.traceId = this.#idOf(BY_HASH, hash);
      if (!one.traceId && !traces.some((trace) => trace.hash === hash && this.#mayStore(trace)))
        return 'new trace';
    }
    for (const one of all) {
      const trace =
        !one.traceId && one.key && traces.find(({ hash }) => hash === one.error.traceHash);
      if (trace) one.traceId = this.#idOf(BY_HASH, trace.hash) ?? this.#storeTrace(trace);
    }
    return all.map((found) => this.#store(found, receivedAt));
  }

  finish(): void {
    const [firstId] = this.#occurrenceIds;
    if (firstId === undefined || !this.#project) return;
    const changes = this.#occurrenceIds.map((id): Change => ['occurrenceAdded', id]);
    for (const [id, { count, level, earliest, latest }] of this.#groups) {
      changes.push(['groupUpdated', id]);
      this.#statements.run(
        'UPDATE "Group" SET count = count + ?, "lastSeen" = max("lastSeen", ?) WHERE id = ?',
        [count, latest, id],
      );
      // Apart, because SQLite rewrites the index of each column that is set, changed or not.
      this.#statements.run(
        `UPDATE "Group" SET level = max(level, ?), "firstSeen" = min("firstSeen", ?)
          WHERE id = ? AND (level < ? OR "firstSeen" > ?)`,
        [level, earliest, id, level, earliest],
      );
    }
    const number = this.#project.feedHead + 1;
    this.#statements.run(
      'INSERT INTO "Commit" ("projectId", number, changes, "createdAt") VALUES (?, ?, ?, ?)',
      [this.#projectId, number, encodeChanges(changes), Date.now()],
    );
    this.#statements.run(
      'UPDATE "Project" SET "feedHead" = ?, "untalliedFrom" = coalesce("untalliedFrom", ?) WHERE id = ?',
      [number, firstId, this.#projectId],
    );
  }

  #find(error: AppendedError): Found | undefined {
    const { keyHash, columns, drop } = error;
    if (columns.senderId !== null && this.#idOf(BY_SENDER, columns.senderId)) return undefined;
    if (drop) return { error };
    if (!this.#keys.has(keyHash))
      this.#keys.set(keyHash, this.#statements.first(SELECT_KEY, this.#projectId, keyHash));
    const key = this.#keys.get(keyHash);
    return key && { error, key };
  }

  #mayStore({ needs }: AppendedTrace): boolean {
    const named = 'SELECT 1 FROM "ArtifactName" WHERE "projectId" = ? AND kind = ? AND name = ?';
    return needs.every(
      ({ kind, name, isMet }) =>
        isMet || !this.#statements.first(named, this.#projectId, kind, name),
    );
  }

  #storeTrace({ hash, content, needs }: AppendedTrace): number {
    const id = this.#statements.insert(
      'INSERT INTO "Trace" ("projectId", hash, content) VALUES (?, ?, ?)',
      [this.#projectId, hash, content],
    );
    for (const { kind, name } of needs) {
      this.#statements.run(
        'INSERT OR IGNORE INTO "ArtifactNeed" ("traceId", kind, name, "projectId") VALUES (?, ?, ?, ?)',
        [id, kind, name, this.#projectId],
      );
    }
    return id;
  }

  #idOf(select: string, name: string): number | undefined {
    return this.#statements.first<{ id: number }>(select, this.#projectId, name)?.id;
  }

  #store({ error, key, traceId }: Found, receivedAt: Date): AppendedPlace {
    this.#countRules(error, receivedAt);
    if (!key) return {};
    const { columns } = error;
    const values: unknown[] = [this.#projectId, key.id, traceId, receivedAt];
    for (const name of ERROR_COLUMNS) values.push(columns[name]);
    const occurrenceId = this.#statements.insert(INSERT_OCCURRENCE, values);
    this.#occurrenceIds.push(occurrenceId);
    if (columns.senderId !== null)
      this.#statements.run(INSERT_SENDER_ID, [this.#projectId, columns.senderId, occurrenceId]);

    const time = columns.timestamp.getTime();
    const before = this.#groups.get(key.groupId);
    this.#groups.set(key.groupId, {
      count: (before?.count ?? 0) + 1,
      level: Math.max(before?.level ?? 0, columns.level),
      earliest: Math.min(before?.earliest ?? time, time),
      latest: Math.max(before?.latest ?? time, time),
    });
    return { occurrenceId, groupId: key.groupId };
  }

  #countRules({ ruleIds = [], drop }: AppendedError, receivedAt: Date): void {
    for (const id of ruleIds) {
      this.#statements.run(
        'UPDATE "Rule" SET "hitCount" = "hitCount" + 1, "lastHitAt" = ? WHERE id = ? AND "projectId" = ?',
        [Date.now(), id, this.#projectId],
      );
    }
    if (!drop) return;
    this.#statements.run(
      `INSERT INTO "DropHour" ("projectId", hour, reason, "ruleId", count) VALUES (?, ?, ?, ?, 1)
        ON CONFLICT DO UPDATE SET count = count + 1`,
      [this.#projectId, hourOf(receivedAt), drop.reason, drop.ruleId ?? 0],
    );
  }
}

-- DropIndex
DROP INDEX "Occurrence_projectId_senderId_key";

-- CreateTable
CREATE TABLE "SenderId" (
    "projectId" INTEGER NOT NULL,
    "senderId" TEXT NOT NULL,
    "occurrenceId" BIGINT NOT NULL,

    PRIMARY KEY ("projectId", "senderId")
) WITHOUT ROWID;

-- CreateTable
CREATE TABLE "Term" (
    "projectId" INTEGER NOT NULL,
    "slice" BIGINT NOT NULL,
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "keyId" INTEGER NOT NULL,
    "time" BIGINT NOT NULL,
    "bundle" TEXT,
    "occurrenceId" BIGINT NOT NULL,

    PRIMARY KEY ("projectId", "slice", "name", "value", "keyId", "time", "occurrenceId")
) WITHOUT ROWID;

-- RedefineTables. A row whose owner is gone was waiting to be purged.
PRAGMA defer_foreign_keys=ON;
PRAGMA foreign_keys=OFF;
CREATE TABLE "new_Project" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "slug" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "ingestKey" TEXT NOT NULL,
    "grouping" TEXT NOT NULL DEFAULT '{}',
    "cascadeRevision" INTEGER NOT NULL DEFAULT 0,
    "ruleChanges" INTEGER NOT NULL DEFAULT 0,
    "pluginVersions" TEXT NOT NULL DEFAULT '{}',
    "errorsPerMinute" INTEGER,
    "errorBurst" INTEGER,
    "keepDays" INTEGER,
    "keepPerGroup" INTEGER,
    "keepDumpDays" INTEGER,
    "keepUploadDays" INTEGER,
    "keepFeedDays" INTEGER,
    "hasDefaultBudget" BOOLEAN NOT NULL DEFAULT false,
    "thinnedAt" DATETIME,
    "sweepDueAt" DATETIME,
    "untalliedFrom" BIGINT,
    "tallyingTo" BIGINT,
    "talliedGroupId" INTEGER,
    "historyRevision" INTEGER NOT NULL DEFAULT 0,
    "feedHead" BIGINT NOT NULL DEFAULT 0,
    "createdAt" DATETIME NOT NULL
);
INSERT INTO "new_Project" ("cascadeRevision", "createdAt", "errorBurst", "errorsPerMinute", "feedHead", "grouping", "id", "ingestKey", "keepDays", "keepDumpDays", "keepFeedDays", "keepPerGroup", "keepUploadDays", "name", "pluginVersions", "ruleChanges", "slug", "sweepDueAt", "untalliedFrom") SELECT "cascadeRevision", "createdAt", "errorBurst", "errorsPerMinute", "feedHead", "grouping", "id", "ingestKey", "keepDays", "keepDumpDays", "keepFeedDays", "keepPerGroup", "keepUploadDays", "name", "pluginVersions", "ruleChanges", "slug", "sweepDueAt", "untalliedFrom" FROM "Project";
DROP TABLE "Project";
ALTER TABLE "new_Project" RENAME TO "Project";
CREATE UNIQUE INDEX "Project_slug_key" ON "Project"("slug");
CREATE UNIQUE INDEX "Project_ingestKey_key" ON "Project"("ingestKey");
CREATE TABLE "new_KeyHour" (
    "keyId" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "hour")
) WITHOUT ROWID;
INSERT INTO "new_KeyHour" ("count", "hour", "keyId", "projectId")
    SELECT t."count", t."hour", t."keyId", owner."projectId"
    FROM "KeyHour" t CROSS JOIN "Key" owner WHERE owner.id = t."keyId";
DROP TABLE "KeyHour";
ALTER TABLE "new_KeyHour" RENAME TO "KeyHour";
CREATE TABLE "new_KeyFacet" (
    "keyId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "projectId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "name", "value")
) WITHOUT ROWID;
INSERT INTO "new_KeyFacet" ("count", "keyId", "name", "value", "projectId")
    SELECT t."count", t."keyId", t."name", t."value", owner."projectId"
    FROM "KeyFacet" t CROSS JOIN "Key" owner WHERE owner.id = t."keyId";
DROP TABLE "KeyFacet";
ALTER TABLE "new_KeyFacet" RENAME TO "KeyFacet";
CREATE TABLE "new_KeyUser" (
    "keyId" INTEGER NOT NULL,
    "userId" TEXT NOT NULL,
    "projectId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "userId")
) WITHOUT ROWID;
INSERT INTO "new_KeyUser" ("count", "keyId", "userId", "projectId")
    SELECT t."count", t."keyId", t."userId", owner."projectId"
    FROM "KeyUser" t CROSS JOIN "Key" owner WHERE owner.id = t."keyId";
DROP TABLE "KeyUser";
ALTER TABLE "new_KeyUser" RENAME TO "KeyUser";
CREATE TABLE "new_Delivery" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "webhookId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "nextAttemptAt" DATETIME NOT NULL,
    "lastStatus" INTEGER,
    "lastError" TEXT,
    "createdAt" DATETIME NOT NULL,
    CONSTRAINT "Delivery_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_Delivery" ("attempts", "body", "createdAt", "event", "id", "lastError", "lastStatus", "nextAttemptAt", "state", "webhookId", "projectId")
    SELECT t."attempts", t."body", t."createdAt", t."event", t."id", t."lastError", t."lastStatus", t."nextAttemptAt", t."state", t."webhookId", owner."projectId"
    FROM "Delivery" t CROSS JOIN "Webhook" owner WHERE owner.id = t."webhookId";
DROP TABLE "Delivery";
ALTER TABLE "new_Delivery" RENAME TO "Delivery";
CREATE INDEX "Delivery_state_nextAttemptAt_idx" ON "Delivery"("state", "nextAttemptAt");
CREATE INDEX "Delivery_webhookId_id_idx" ON "Delivery"("webhookId", "id");
CREATE TABLE "new_ArtifactChunk" (
    "artifactId" INTEGER NOT NULL,
    "number" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "data" BLOB NOT NULL,

    PRIMARY KEY ("artifactId", "number")
);
INSERT INTO "new_ArtifactChunk" ("artifactId", "data", "number", "projectId")
    SELECT t."artifactId", t."data", t."number", owner."projectId"
    FROM "ArtifactChunk" t CROSS JOIN "Artifact" owner WHERE owner.id = t."artifactId";
DROP TABLE "ArtifactChunk";
ALTER TABLE "new_ArtifactChunk" RENAME TO "ArtifactChunk";
CREATE TABLE "new_DumpFile" (
    "artifactId" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "dumpId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "isAttachment" BOOLEAN NOT NULL,
    CONSTRAINT "DumpFile_dumpId_fkey" FOREIGN KEY ("dumpId") REFERENCES "Dump" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_DumpFile" ("artifactId", "dumpId", "isAttachment", "name", "projectId")
    SELECT t."artifactId", t."dumpId", t."isAttachment", t."name", owner."projectId"
    FROM "DumpFile" t CROSS JOIN "Dump" owner WHERE owner.id = t."dumpId";
DROP TABLE "DumpFile";
ALTER TABLE "new_DumpFile" RENAME TO "DumpFile";
CREATE INDEX "DumpFile_dumpId_idx" ON "DumpFile"("dumpId");
PRAGMA foreign_keys=ON;
PRAGMA defer_foreign_keys=OFF;

-- CreateIndex
CREATE INDEX "Occurrence_projectId_id_idx" ON "Occurrence"("projectId", "id");

-- Fill the look-up tables. The aggregator adds the terms of the errors that it has yet to count.
INSERT INTO "SenderId" ("projectId", "senderId", "occurrenceId")
    SELECT "projectId", "senderId", id FROM "Occurrence" WHERE "senderId" IS NOT NULL ORDER BY 1, 2;
WITH counted AS NOT MATERIALIZED (
    SELECT o.* FROM "Occurrence" o CROSS JOIN "Project" p
    WHERE p.id = o."projectId" AND (p."untalliedFrom" IS NULL OR o.id < p."untalliedFrom")
)
INSERT INTO "Term" ("projectId", slice, name, value, "keyId", time, "occurrenceId")
    SELECT "projectId", id >> 15, 'release', release, "keyId", timestamp, id FROM counted WHERE release IS NOT NULL
    UNION ALL SELECT "projectId", id >> 15, 'userId', "userId", "keyId", timestamp, id FROM counted WHERE "userId" IS NOT NULL
    UNION ALL SELECT "projectId", o.id >> 15, 'tags.' || tag.key, tag.value, "keyId", timestamp, o.id FROM counted o, json_each(o.tags) AS tag;

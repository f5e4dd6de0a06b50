-- CreateTable
CREATE TABLE "Project" (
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
    "feedHead" BIGINT NOT NULL DEFAULT 0,
    "createdAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "Token" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "projectId" INTEGER,
    "createdAt" DATETIME NOT NULL,
    "revokedAt" DATETIME,
    CONSTRAINT "Token_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Group" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "title" TEXT NOT NULL,
    "pinnedTitle" TEXT,
    "culprit" TEXT,
    "environment" TEXT,
    "count" BIGINT NOT NULL,
    "userCount" BIGINT NOT NULL,
    "usersCountedTo" TEXT,
    "level" INTEGER NOT NULL,
    "firstSeen" DATETIME NOT NULL,
    "lastSeen" DATETIME NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'OPEN',
    "statusChangedAt" DATETIME,
    "statusChangedBy" TEXT,
    "statusNote" TEXT,
    "invariants" TEXT,
    "watch" TEXT,
    "reopenCount" INTEGER NOT NULL DEFAULT 0,
    "lastReopenedAt" DATETIME,
    "lastViolatedInvariant" TEXT,
    "mergedIntoId" INTEGER,
    "rootId" INTEGER,
    "isMergedByRegroup" BOOLEAN NOT NULL DEFAULT false,
    "isCurated" BOOLEAN NOT NULL DEFAULT false,
    "splitIds" TEXT,
    "branchOfSplitId" INTEGER,
    "branchValue" TEXT,
    "predecessorId" INTEGER,
    "seriesId" INTEGER,
    CONSTRAINT "Group_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Split" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "field" TEXT NOT NULL,
    "keptValue" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "Key" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
    "homeId" INTEGER NOT NULL,
    "parentKeyId" INTEGER,
    "viaGroupId" INTEGER,
    "formerKeyId" INTEGER,
    "hash" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "culprit" TEXT,
    "environment" TEXT,
    "explanation" TEXT NOT NULL,
    "features" TEXT NOT NULL,
    "isMatchable" BOOLEAN NOT NULL,
    "matchedKeyId" INTEGER,
    "searchText" TEXT NOT NULL,
    "count" BIGINT NOT NULL,
    "level" INTEGER NOT NULL,
    "firstSeen" DATETIME NOT NULL,
    "lastSeen" DATETIME NOT NULL,
    CONSTRAINT "Key_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE RESTRICT ON UPDATE CASCADE,
    CONSTRAINT "Key_groupId_fkey" FOREIGN KEY ("groupId") REFERENCES "Group" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Rule" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "note" TEXT,
    "enabled" BOOLEAN NOT NULL,
    "drop" BOOLEAN NOT NULL,
    "groupId" INTEGER,
    "author" TEXT NOT NULL,
    "hitCount" BIGINT NOT NULL DEFAULT 0,
    "lastHitAt" DATETIME,
    "createdAt" DATETIME NOT NULL,
    "updatedAt" DATETIME NOT NULL,
    CONSTRAINT "Rule_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "DropHour" (
    "projectId" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,
    "reason" TEXT NOT NULL,
    "ruleId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("projectId", "hour", "reason", "ruleId")
) WITHOUT ROWID;

-- CreateTable
CREATE TABLE "Occurrence" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "keyId" INTEGER NOT NULL,
    "traceId" INTEGER,
    "senderId" TEXT,
    "timestamp" DATETIME NOT NULL,
    "receivedAt" DATETIME NOT NULL,
    "level" INTEGER NOT NULL,
    "app" TEXT,
    "release" TEXT,
    "environment" TEXT,
    "userId" TEXT,
    "groupedUrl" TEXT,
    "captures" TEXT,
    "tags" TEXT NOT NULL,
    "details" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "Trace" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "content" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "KeyHour" (
    "keyId" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "hour")
) WITHOUT ROWID;

-- CreateTable
CREATE TABLE "KeyFacet" (
    "keyId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "name", "value")
) WITHOUT ROWID;

-- CreateTable
CREATE TABLE "KeyUser" (
    "keyId" INTEGER NOT NULL,
    "userId" TEXT NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "userId")
) WITHOUT ROWID;

-- CreateTable
CREATE TABLE "Commit" (
    "projectId" INTEGER NOT NULL,
    "number" BIGINT NOT NULL,
    "changes" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,

    PRIMARY KEY ("projectId", "number"),
    CONSTRAINT "Commit_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Activity" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "actor" TEXT,
    "reason" TEXT NOT NULL,
    "note" TEXT,
    "createdAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "Job" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "checkpoint" TEXT NOT NULL,
    "phase" TEXT,
    "done" BIGINT NOT NULL DEFAULT 0,
    "total" BIGINT NOT NULL DEFAULT 0,
    "error" TEXT,
    "startedBy" TEXT,
    "owner" TEXT,
    "leaseUntil" DATETIME,
    "createdAt" DATETIME NOT NULL,
    "finishedAt" DATETIME
);

-- CreateTable
CREATE TABLE "Shadow" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "change" TEXT NOT NULL,
    "afterId" BIGINT NOT NULL,
    "state" TEXT NOT NULL,
    "reason" TEXT,
    "report" TEXT,
    "reportedAt" DATETIME,
    "startedBy" TEXT,
    "owner" TEXT,
    "leaseUntil" DATETIME,
    "createdAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "Webhook" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "url" TEXT NOT NULL,
    "secret" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "onCreated" BOOLEAN NOT NULL,
    "onRegressed" BOOLEAN NOT NULL,
    "enabled" BOOLEAN NOT NULL,
    "feedPosition" BIGINT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    CONSTRAINT "Webhook_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Delivery" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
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

-- CreateTable
CREATE TABLE "PluginVersion" (
    "projectId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "source" TEXT NOT NULL,
    "description" TEXT,
    "optionsSchema" TEXT,
    "author" TEXT,
    "createdAt" DATETIME NOT NULL,

    PRIMARY KEY ("projectId", "name", "version")
);

-- CreateTable
CREATE TABLE "RegisteredPlugin" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "options" TEXT NOT NULL,
    "switchedOffReason" TEXT,
    CONSTRAINT "RegisteredPlugin_projectId_name_version_fkey" FOREIGN KEY ("projectId", "name", "version") REFERENCES "PluginVersion" ("projectId", "name", "version") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "PluginUsage" (
    "projectId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "calls" BIGINT NOT NULL,
    "hits" BIGINT NOT NULL,
    "failures" BIGINT NOT NULL,
    "microseconds" BIGINT NOT NULL,
    "lastError" TEXT,
    "lastErrorAt" DATETIME,

    PRIMARY KEY ("projectId", "name")
);

-- CreateTable
CREATE TABLE "KeyVector" (
    "keyId" INTEGER NOT NULL,
    "model" TEXT NOT NULL,
    "projectId" INTEGER NOT NULL,
    "vector" TEXT NOT NULL,

    PRIMARY KEY ("keyId", "model")
);

-- CreateTable
CREATE TABLE "EmbeddingProgress" (
    "projectId" INTEGER NOT NULL,
    "model" TEXT NOT NULL,
    "embeddedTo" INTEGER NOT NULL DEFAULT 0,
    "mergedTo" INTEGER NOT NULL DEFAULT 0,
    "leaseUntil" DATETIME NOT NULL,

    PRIMARY KEY ("projectId", "model")
);

-- CreateTable
CREATE TABLE "Dismissal" (
    "projectId" INTEGER NOT NULL,
    "number" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,

    PRIMARY KEY ("projectId", "number", "groupId")
);

-- CreateTable
CREATE TABLE "Artifact" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "hash" TEXT,
    "identity" TEXT NOT NULL DEFAULT '{}',
    "size" BIGINT NOT NULL DEFAULT 0,
    "storedSize" BIGINT NOT NULL DEFAULT 0,
    "uploadedBy" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "ArtifactChunk" (
    "artifactId" INTEGER NOT NULL,
    "number" INTEGER NOT NULL,
    "data" BLOB NOT NULL,

    PRIMARY KEY ("artifactId", "number")
);

-- CreateTable
CREATE TABLE "ArtifactName" (
    "projectId" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "debugId" TEXT,
    "artifactId" INTEGER NOT NULL,

    PRIMARY KEY ("projectId", "kind", "name", "path"),
    CONSTRAINT "ArtifactName_artifactId_fkey" FOREIGN KEY ("artifactId") REFERENCES "Artifact" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "ArtifactNeed" (
    "traceId" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "projectId" INTEGER NOT NULL,
    "arrivals" INTEGER,

    PRIMARY KEY ("traceId", "kind", "name"),
    CONSTRAINT "ArtifactNeed_traceId_fkey" FOREIGN KEY ("traceId") REFERENCES "Trace" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Dump" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "uuid" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "fields" TEXT NOT NULL,
    "problem" TEXT,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "owner" TEXT,
    "leaseUntil" DATETIME NOT NULL,
    "receivedAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "DumpFile" (
    "artifactId" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "dumpId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "isAttachment" BOOLEAN NOT NULL,
    CONSTRAINT "DumpFile_dumpId_fkey" FOREIGN KEY ("dumpId") REFERENCES "Dump" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE UNIQUE INDEX "Project_slug_key" ON "Project"("slug");

-- CreateIndex
CREATE UNIQUE INDEX "Project_ingestKey_key" ON "Project"("ingestKey");

-- CreateIndex
CREATE UNIQUE INDEX "Token_hash_key" ON "Token"("hash");

-- CreateIndex
CREATE INDEX "Group_projectId_lastSeen_id_idx" ON "Group"("projectId", "lastSeen", "id");

-- CreateIndex
CREATE INDEX "Group_projectId_firstSeen_id_idx" ON "Group"("projectId", "firstSeen", "id");

-- CreateIndex
CREATE INDEX "Group_projectId_count_id_idx" ON "Group"("projectId", "count", "id");

-- CreateIndex
CREATE INDEX "Group_projectId_level_id_idx" ON "Group"("projectId", "level", "id");

-- CreateIndex
CREATE INDEX "Group_rootId_idx" ON "Group"("rootId");

-- CreateIndex
CREATE INDEX "Group_branchOfSplitId_branchValue_idx" ON "Group"("branchOfSplitId", "branchValue");

-- CreateIndex
CREATE INDEX "Group_seriesId_idx" ON "Group"("seriesId");

-- CreateIndex
CREATE INDEX "Group_predecessorId_idx" ON "Group"("predecessorId");

-- CreateIndex
CREATE INDEX "Key_projectId_id_idx" ON "Key"("projectId", "id");

-- CreateIndex
CREATE INDEX "Key_groupId_idx" ON "Key"("groupId");

-- CreateIndex
CREATE UNIQUE INDEX "Key_projectId_hash_key" ON "Key"("projectId", "hash");

-- CreateIndex
CREATE INDEX "Rule_projectId_position_idx" ON "Rule"("projectId", "position");

-- CreateIndex
CREATE INDEX "Occurrence_keyId_timestamp_id_idx" ON "Occurrence"("keyId", "timestamp", "id");

-- CreateIndex
CREATE INDEX "Occurrence_traceId_idx" ON "Occurrence"("traceId");

-- CreateIndex
CREATE UNIQUE INDEX "Occurrence_projectId_senderId_key" ON "Occurrence"("projectId", "senderId");

-- CreateIndex
CREATE UNIQUE INDEX "Trace_projectId_hash_key" ON "Trace"("projectId", "hash");

-- CreateIndex
CREATE INDEX "Activity_groupId_id_idx" ON "Activity"("groupId", "id");

-- CreateIndex
CREATE INDEX "Job_state_id_idx" ON "Job"("state", "id");

-- CreateIndex
CREATE INDEX "Job_projectId_id_idx" ON "Job"("projectId", "id");

-- CreateIndex
CREATE INDEX "Shadow_projectId_idx" ON "Shadow"("projectId");

-- CreateIndex
CREATE INDEX "Delivery_state_nextAttemptAt_idx" ON "Delivery"("state", "nextAttemptAt");

-- CreateIndex
CREATE INDEX "Delivery_webhookId_id_idx" ON "Delivery"("webhookId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "RegisteredPlugin_projectId_name_key" ON "RegisteredPlugin"("projectId", "name");

-- CreateIndex
CREATE INDEX "KeyVector_projectId_model_keyId_idx" ON "KeyVector"("projectId", "model", "keyId");

-- CreateIndex
CREATE INDEX "Dismissal_groupId_idx" ON "Dismissal"("groupId");

-- CreateIndex
CREATE UNIQUE INDEX "Artifact_projectId_kind_hash_key" ON "Artifact"("projectId", "kind", "hash");

-- CreateIndex
CREATE INDEX "ArtifactName_artifactId_idx" ON "ArtifactName"("artifactId");

-- CreateIndex
CREATE INDEX "ArtifactNeed_projectId_kind_name_idx" ON "ArtifactNeed"("projectId", "kind", "name");

-- CreateIndex
CREATE INDEX "ArtifactNeed_projectId_arrivals_idx" ON "ArtifactNeed"("projectId", "arrivals");

-- CreateIndex
CREATE UNIQUE INDEX "Dump_uuid_key" ON "Dump"("uuid");

-- CreateIndex
CREATE INDEX "Dump_state_id_idx" ON "Dump"("state", "id");

-- CreateIndex
CREATE INDEX "Dump_projectId_id_idx" ON "Dump"("projectId", "id");

-- CreateIndex
CREATE INDEX "DumpFile_dumpId_idx" ON "DumpFile"("dumpId");

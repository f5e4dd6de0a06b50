-- DropIndex
DROP INDEX "Occurrence_projectId_senderId_key";

-- RedefineTables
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
    "sweepDueAt" DATETIME,
    "untalliedFrom" BIGINT,
    "feedHead" BIGINT NOT NULL DEFAULT 0,
    "createdAt" DATETIME NOT NULL
);
INSERT INTO "new_Project" ("cascadeRevision", "createdAt", "errorBurst", "errorsPerMinute", "feedHead", "grouping", "id", "ingestKey", "keepDays", "keepDumpDays", "keepFeedDays", "keepPerGroup", "keepUploadDays", "name", "pluginVersions", "ruleChanges", "slug", "sweepDueAt", "untalliedFrom") SELECT "cascadeRevision", "createdAt", "errorBurst", "errorsPerMinute", "feedHead", "grouping", "id", "ingestKey", "keepDays", "keepDumpDays", "keepFeedDays", "keepPerGroup", "keepUploadDays", "name", "pluginVersions", "ruleChanges", "slug", "sweepDueAt", "untalliedFrom" FROM "Project";
DROP TABLE "Project";
ALTER TABLE "new_Project" RENAME TO "Project";
CREATE UNIQUE INDEX "Project_slug_key" ON "Project"("slug");
CREATE UNIQUE INDEX "Project_ingestKey_key" ON "Project"("ingestKey");
PRAGMA foreign_keys=ON;
PRAGMA defer_foreign_keys=OFF;

-- CreateIndex
CREATE INDEX "Occurrence_projectId_id_idx" ON "Occurrence"("projectId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "Occurrence_senderId_projectId_key" ON "Occurrence"("senderId", "projectId");

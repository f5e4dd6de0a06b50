-- AlterTable
ALTER TABLE "Project" ADD COLUMN "wordlessTo" BIGINT;

-- AlterTable
ALTER TABLE "Occurrence" ADD COLUMN "words" TEXT;

-- AlterTable
ALTER TABLE "Activity" ADD COLUMN "release" TEXT;

-- CreateTable
CREATE TABLE "Slice" (
    "projectId" INTEGER NOT NULL,
    "slice" BIGINT NOT NULL,
    "earliest" BIGINT NOT NULL,
    "latest" BIGINT NOT NULL,

    PRIMARY KEY ("projectId", "slice")
) WITHOUT ROWID;

-- CreateTable
CREATE TABLE "Release" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "projectId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "firstSeen" DATETIME NOT NULL,
    "lastSeen" DATETIME NOT NULL,
    "createdAt" DATETIME NOT NULL
);

-- RedefineTables
PRAGMA defer_foreign_keys=ON;
PRAGMA foreign_keys=OFF;
CREATE TABLE "new_KeyHour" (
    "keyId" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,
    "release" TEXT NOT NULL DEFAULT '',
    "environment" TEXT NOT NULL DEFAULT '',
    "app" TEXT NOT NULL DEFAULT '',
    "level" INTEGER NOT NULL DEFAULT -1,
    "projectId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "hour", "release", "environment", "app", "level")
) WITHOUT ROWID;
INSERT INTO "new_KeyHour" ("count", "hour", "keyId", "projectId") SELECT "count", "hour", "keyId", "projectId" FROM "KeyHour";
DROP TABLE "KeyHour";
ALTER TABLE "new_KeyHour" RENAME TO "KeyHour";
PRAGMA foreign_keys=ON;
PRAGMA defer_foreign_keys=OFF;

-- CreateIndex
CREATE INDEX "Release_projectId_id_idx" ON "Release"("projectId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "Release_projectId_name_key" ON "Release"("projectId", "name");

-- CreateIndex
CREATE INDEX "Occurrence_projectId_timestamp_id_idx" ON "Occurrence"("projectId", "timestamp", "id");

-- CreateIndex
CREATE INDEX "Activity_projectId_release_idx" ON "Activity"("projectId", "release");

-- Part each hour's count by what its stored errors have. What is left over was pruned.
CREATE TEMP TABLE stored_hours AS
    SELECT o."keyId", o.timestamp / 3600000 AS hour, coalesce(o.release, '') AS release,
        coalesce(o.environment, '') AS environment, coalesce(o.app, '') AS app, o.level, o."projectId", count(*) AS count
    FROM "Occurrence" o CROSS JOIN "Key" k CROSS JOIN "Project" p
    WHERE k.id = o."keyId" AND p.id = o."projectId" AND (p."untalliedFrom" IS NULL OR o.id < p."untalliedFrom"
        OR (o.id <= p."tallyingTo" AND k."groupId" <= p."talliedGroupId"))
    GROUP BY 1, 2, 3, 4, 5, 6, 7;
UPDATE "KeyHour" AS h SET count = h.count - stored.count
    FROM (SELECT "keyId", hour, sum(count) AS count FROM stored_hours GROUP BY 1, 2) AS stored
    WHERE h."keyId" = stored."keyId" AND h.hour = stored.hour;
DELETE FROM "KeyHour" WHERE count <= 0;
INSERT INTO "KeyHour" ("keyId", hour, release, environment, app, level, "projectId", count)
    SELECT * FROM stored_hours;
DROP TABLE stored_hours;

INSERT INTO "Slice" ("projectId", slice, earliest, latest)
    SELECT o."projectId", o.id >> 15, min(o.timestamp), max(o.timestamp) FROM "Occurrence" o GROUP BY 1, 2;

INSERT INTO "Release" ("projectId", name, "firstSeen", "lastSeen", "createdAt")
    SELECT "projectId", release, min(timestamp), max(timestamp), 0 FROM "Occurrence"
    WHERE release IS NOT NULL GROUP BY 1, 2 ORDER BY min(id);
-- Of a release whose errors are all pruned, only the span of their keys is known.
INSERT INTO "Release" ("projectId", name, "firstSeen", "lastSeen", "createdAt")
    SELECT k."projectId", f.value, min(k."prunedFrom"), max(k."prunedTo"), 0
    FROM "Key" k CROSS JOIN "KeyFacet" f
    WHERE k."prunedCount" > 0 AND f."keyId" = k.id AND f.name = 'release'
    GROUP BY 1, 2 ORDER BY 3, 2 ON CONFLICT DO NOTHING;

-- The server fills in the words of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

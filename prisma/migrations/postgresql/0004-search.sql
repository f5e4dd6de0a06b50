-- AlterTable
ALTER TABLE "Project" ADD COLUMN     "wordlessTo" BIGINT;

-- AlterTable
ALTER TABLE "Occurrence" ADD COLUMN     "words" TEXT;

-- AlterTable
ALTER TABLE "KeyHour" DROP CONSTRAINT "KeyHour_pkey",
ADD COLUMN     "app" TEXT COLLATE "C" NOT NULL DEFAULT '',
ADD COLUMN     "environment" TEXT COLLATE "C" NOT NULL DEFAULT '',
ADD COLUMN     "level" INTEGER NOT NULL DEFAULT -1,
ADD COLUMN     "release" TEXT COLLATE "C" NOT NULL DEFAULT '',
ADD CONSTRAINT "KeyHour_pkey" PRIMARY KEY ("keyId", "hour", "release", "environment", "app", "level");

-- AlterTable
ALTER TABLE "Activity" ADD COLUMN     "release" TEXT;

-- CreateTable
CREATE TABLE "Slice" (
    "projectId" INTEGER NOT NULL,
    "slice" BIGINT NOT NULL,
    "earliest" BIGINT NOT NULL,
    "latest" BIGINT NOT NULL,

    CONSTRAINT "Slice_pkey" PRIMARY KEY ("projectId","slice")
);

-- CreateTable
CREATE TABLE "Release" (
    "id" SERIAL NOT NULL,
    "projectId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "firstSeen" TIMESTAMP(3) NOT NULL,
    "lastSeen" TIMESTAMP(3) NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "Release_pkey" PRIMARY KEY ("id")
);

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
    SELECT o."keyId", CAST(extract(epoch FROM o.timestamp) * 1000 AS BIGINT) / 3600000 AS hour, coalesce(o.release, '') AS release,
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
    SELECT o."projectId", o.id >> 15, min(CAST(extract(epoch FROM o.timestamp) * 1000 AS BIGINT)), max(CAST(extract(epoch FROM o.timestamp) * 1000 AS BIGINT)) FROM "Occurrence" o GROUP BY 1, 2;

INSERT INTO "Release" ("projectId", name, "firstSeen", "lastSeen", "createdAt")
    SELECT "projectId", release, min(timestamp), max(timestamp), TIMESTAMP 'epoch' FROM "Occurrence"
    WHERE release IS NOT NULL GROUP BY 1, 2 ORDER BY min(id);
-- Of a release whose errors are all pruned, only the span of their keys is known.
INSERT INTO "Release" ("projectId", name, "firstSeen", "lastSeen", "createdAt")
    SELECT k."projectId", f.value, min(k."prunedFrom"), max(k."prunedTo"), TIMESTAMP 'epoch'
    FROM "Key" k CROSS JOIN "KeyFacet" f
    WHERE k."prunedCount" > 0 AND f."keyId" = k.id AND f.name = 'release'
    GROUP BY 1, 2 ORDER BY 3, 2 ON CONFLICT DO NOTHING;

-- The server fills in the words of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

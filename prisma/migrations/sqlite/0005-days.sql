-- AlterTable
ALTER TABLE "Key" ADD COLUMN "routes" TEXT;

-- CreateTable
CREATE TABLE "KeyDay" (
    "keyId" INTEGER NOT NULL,
    "day" INTEGER NOT NULL,
    "release" TEXT NOT NULL,
    "environment" TEXT NOT NULL,
    "app" TEXT NOT NULL,
    "level" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    PRIMARY KEY ("keyId", "day", "release", "environment", "app", "level")
) WITHOUT ROWID;

-- Stored data, and what Prisma cannot say.
INSERT INTO "KeyDay" ("keyId", day, release, environment, app, level, "projectId", count)
    SELECT "keyId", hour / 24, release, environment, app, level, "projectId", sum(count)
    FROM "KeyHour" GROUP BY 1, 2, 3, 4, 5, 6, 7;

CREATE INDEX "KeyFacet_releases" ON "KeyFacet"("projectId", value, "keyId", count) WHERE name = 'release';

-- The server notes the routes of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

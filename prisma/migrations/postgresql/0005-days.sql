-- AlterTable
ALTER TABLE "Key" ADD COLUMN     "routes" TEXT;

-- CreateTable
CREATE TABLE "KeyDay" (
    "keyId" INTEGER NOT NULL,
    "day" INTEGER NOT NULL,
    "release" TEXT COLLATE "C" NOT NULL,
    "environment" TEXT COLLATE "C" NOT NULL,
    "app" TEXT COLLATE "C" NOT NULL,
    "level" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    CONSTRAINT "KeyDay_pkey" PRIMARY KEY ("keyId","day","release","environment","app","level")
);

-- Stored data, and what Prisma cannot say.
INSERT INTO "KeyDay" ("keyId", day, release, environment, app, level, "projectId", count)
    SELECT "keyId", hour / 24, release, environment, app, level, "projectId", sum(count)
    FROM "KeyHour" GROUP BY 1, 2, 3, 4, 5, 6, 7;

-- With the count in it, every update of a facet would write to the table's indexes.
CREATE INDEX "KeyFacet_releases" ON "KeyFacet"("projectId", value, "keyId") WHERE name = 'release';

-- The server notes the routes of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

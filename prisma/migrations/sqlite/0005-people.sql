-- AlterTable
ALTER TABLE "Project" ADD COLUMN "deletedAt" DATETIME;

-- AlterTable
ALTER TABLE "Token" ADD COLUMN "expiresAt" DATETIME;

-- AlterTable
ALTER TABLE "Group" ADD COLUMN "assigneeId" INTEGER;
ALTER TABLE "Group" ADD COLUMN "issueUrl" TEXT;

-- AlterTable
ALTER TABLE "Key" ADD COLUMN "routes" TEXT;

-- AlterTable
ALTER TABLE "Activity" ADD COLUMN "personId" INTEGER;
ALTER TABLE "Activity" ADD COLUMN "tokenId" INTEGER;
ALTER TABLE "Activity" ADD COLUMN "trueActor" TEXT;

-- CreateTable
CREATE TABLE "Person" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "login" TEXT NOT NULL,
    "subject" TEXT,
    "name" TEXT NOT NULL,
    "email" TEXT,
    "createdAt" DATETIME NOT NULL,
    "lastSignInAt" DATETIME
);

-- CreateTable
CREATE TABLE "PersonRole" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "personId" INTEGER NOT NULL,
    "projectId" INTEGER,
    "role" TEXT NOT NULL,
    "isClaimed" BOOLEAN NOT NULL,
    CONSTRAINT "PersonRole_personId_fkey" FOREIGN KEY ("personId") REFERENCES "Person" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "PersonRole_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "SignIn" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "personId" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "browser" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    "expiresAt" DATETIME NOT NULL,
    CONSTRAINT "SignIn_personId_fkey" FOREIGN KEY ("personId") REFERENCES "Person" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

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

-- CreateIndex
CREATE UNIQUE INDEX "Person_login_key" ON "Person"("login");

-- CreateIndex
CREATE UNIQUE INDEX "Person_subject_key" ON "Person"("subject");

-- CreateIndex
CREATE INDEX "PersonRole_personId_idx" ON "PersonRole"("personId");

-- CreateIndex
CREATE UNIQUE INDEX "SignIn_hash_key" ON "SignIn"("hash");

-- CreateIndex
CREATE INDEX "SignIn_personId_idx" ON "SignIn"("personId");

-- CreateIndex
CREATE INDEX "Group_assigneeId_idx" ON "Group"("assigneeId");

-- Stored data, and what Prisma cannot say.
INSERT INTO "KeyDay" ("keyId", day, release, environment, app, level, "projectId", count)
    SELECT "keyId", hour / 24, release, environment, app, level, "projectId", sum(count)
    FROM "KeyHour" GROUP BY 1, 2, 3, 4, 5, 6, 7;

CREATE INDEX "KeyFacet_releases" ON "KeyFacet"("projectId", value, "keyId", count) WHERE name = 'release';

-- The server notes the routes of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

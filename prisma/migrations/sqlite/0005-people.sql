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
ALTER TABLE "Activity" ADD COLUMN "commitNumber" BIGINT;
ALTER TABLE "Activity" ADD COLUMN "errorId" BIGINT;
ALTER TABLE "Activity" ADD COLUMN "personId" INTEGER;
ALTER TABLE "Activity" ADD COLUMN "tokenId" INTEGER;
ALTER TABLE "Activity" ADD COLUMN "trueActor" TEXT;

-- AlterTable
ALTER TABLE "Webhook" ADD COLUMN "checkDueAt" DATETIME;
ALTER TABLE "Webhook" ADD COLUMN "digestDueAt" DATETIME;
ALTER TABLE "Webhook" ADD COLUMN "errorPosition" BIGINT;
ALTER TABLE "Webhook" ADD COLUMN "pausedUntil" DATETIME;
ALTER TABLE "Webhook" ADD COLUMN "rule" TEXT;
ALTER TABLE "Webhook" ADD COLUMN "serverUrl" TEXT;

-- AlterTable
ALTER TABLE "Delivery" ADD COLUMN "errorIds" TEXT;
ALTER TABLE "Delivery" ADD COLUMN "groupId" INTEGER;
ALTER TABLE "Delivery" ADD COLUMN "personId" INTEGER;
ALTER TABLE "Delivery" ADD COLUMN "reached" TEXT;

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

-- CreateTable
CREATE TABLE "WithheldAlert" (
    "webhookId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,

    PRIMARY KEY ("webhookId", "groupId"),
    CONSTRAINT "WithheldAlert_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "AlertEpisode" (
    "webhookId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,
    "groupId" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "lastHighAt" DATETIME NOT NULL,

    PRIMARY KEY ("webhookId", "event", "groupId"),
    CONSTRAINT "AlertEpisode_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "DigestEntry" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "webhookId" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,
    "groupId" INTEGER NOT NULL,
    "errorId" BIGINT,
    CONSTRAINT "DigestEntry_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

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
CREATE INDEX "DigestEntry_webhookId_id_idx" ON "DigestEntry"("webhookId", "id");

-- CreateIndex
CREATE INDEX "Group_assigneeId_idx" ON "Group"("assigneeId");

-- Stored data, and what Prisma cannot say.
INSERT INTO "KeyDay" ("keyId", day, release, environment, app, level, "projectId", count)
    SELECT "keyId", hour / 24, release, environment, app, level, "projectId", sum(count)
    FROM "KeyHour" GROUP BY 1, 2, 3, 4, 5, 6, 7;

CREATE INDEX "KeyFacet_releases" ON "KeyFacet"("projectId", value, "keyId", count) WHERE name = 'release';

-- The server notes the routes of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

-- AlterTable
ALTER TABLE "Project" ADD COLUMN     "deletedAt" TIMESTAMP(3);

-- AlterTable
ALTER TABLE "Token" ADD COLUMN     "expiresAt" TIMESTAMP(3);

-- AlterTable
ALTER TABLE "Group" ADD COLUMN     "assigneeId" INTEGER,
ADD COLUMN     "issueUrl" TEXT;

-- AlterTable
ALTER TABLE "Key" ADD COLUMN     "routes" TEXT;

-- AlterTable
ALTER TABLE "Activity" ADD COLUMN     "commitNumber" BIGINT,
ADD COLUMN     "errorId" BIGINT,
ADD COLUMN     "personId" INTEGER,
ADD COLUMN     "tokenId" INTEGER,
ADD COLUMN     "trueActor" TEXT;

-- AlterTable
ALTER TABLE "Webhook" ADD COLUMN     "checkDueAt" TIMESTAMP(3),
ADD COLUMN     "digestDueAt" TIMESTAMP(3),
ADD COLUMN     "errorPosition" BIGINT,
ADD COLUMN     "pausedUntil" TIMESTAMP(3),
ADD COLUMN     "rule" TEXT,
ADD COLUMN     "serverUrl" TEXT;

-- AlterTable
ALTER TABLE "Delivery" ADD COLUMN     "errorIds" TEXT,
ADD COLUMN     "groupId" INTEGER,
ADD COLUMN     "personId" INTEGER,
ADD COLUMN     "reached" TEXT;

-- CreateTable
CREATE TABLE "Person" (
    "id" SERIAL NOT NULL,
    "login" TEXT NOT NULL,
    "subject" TEXT,
    "name" TEXT NOT NULL,
    "email" TEXT,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "lastSignInAt" TIMESTAMP(3),

    CONSTRAINT "Person_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PersonRole" (
    "id" SERIAL NOT NULL,
    "personId" INTEGER NOT NULL,
    "projectId" INTEGER,
    "role" TEXT NOT NULL,
    "isClaimed" BOOLEAN NOT NULL,

    CONSTRAINT "PersonRole_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "SignIn" (
    "id" SERIAL NOT NULL,
    "personId" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "browser" TEXT NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "expiresAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "SignIn_pkey" PRIMARY KEY ("id")
);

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

-- CreateTable
CREATE TABLE "WithheldAlert" (
    "webhookId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,

    CONSTRAINT "WithheldAlert_pkey" PRIMARY KEY ("webhookId","groupId")
);

-- CreateTable
CREATE TABLE "AlertEpisode" (
    "webhookId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,
    "groupId" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "lastHighAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "AlertEpisode_pkey" PRIMARY KEY ("webhookId","event","groupId")
);

-- CreateTable
CREATE TABLE "DigestEntry" (
    "id" SERIAL NOT NULL,
    "webhookId" INTEGER NOT NULL,
    "projectId" INTEGER NOT NULL,
    "event" TEXT NOT NULL,
    "groupId" INTEGER NOT NULL,
    "errorId" BIGINT,

    CONSTRAINT "DigestEntry_pkey" PRIMARY KEY ("id")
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

-- AddForeignKey
ALTER TABLE "PersonRole" ADD CONSTRAINT "PersonRole_personId_fkey" FOREIGN KEY ("personId") REFERENCES "Person"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "PersonRole" ADD CONSTRAINT "PersonRole_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SignIn" ADD CONSTRAINT "SignIn_personId_fkey" FOREIGN KEY ("personId") REFERENCES "Person"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "WithheldAlert" ADD CONSTRAINT "WithheldAlert_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AlertEpisode" ADD CONSTRAINT "AlertEpisode_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "DigestEntry" ADD CONSTRAINT "DigestEntry_webhookId_fkey" FOREIGN KEY ("webhookId") REFERENCES "Webhook"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Stored data, and what Prisma cannot say.
INSERT INTO "KeyDay" ("keyId", day, release, environment, app, level, "projectId", count)
    SELECT "keyId", hour / 24, release, environment, app, level, "projectId", sum(count)
    FROM "KeyHour" GROUP BY 1, 2, 3, 4, 5, 6, 7;

-- With the count in it, every update of a facet would write to the table's indexes.
CREATE INDEX "KeyFacet_releases" ON "KeyFacet"("projectId", value, "keyId") WHERE name = 'release';

-- The server notes the routes of these errors in the background.
UPDATE "Project" AS p SET "wordlessTo" = (SELECT max(id) FROM "Occurrence" o WHERE o."projectId" = p.id);

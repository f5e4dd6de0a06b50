-- CreateTable
CREATE TABLE "Project" (
    "id" SERIAL NOT NULL,
    "slug" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "ingestKey" TEXT NOT NULL,
    "grouping" TEXT NOT NULL DEFAULT '{}',
    "cascadeRevision" INTEGER NOT NULL DEFAULT 0,
    "feedHead" BIGINT NOT NULL DEFAULT 0,
    "createdAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "Project_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Token" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "projectId" INTEGER,
    "createdAt" TIMESTAMP(3) NOT NULL,
    "revokedAt" TIMESTAMP(3),

    CONSTRAINT "Token_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Group" (
    "id" SERIAL NOT NULL,
    "projectId" INTEGER NOT NULL,
    "title" TEXT NOT NULL,
    "culprit" TEXT,
    "environment" TEXT,
    "status" TEXT NOT NULL DEFAULT 'OPEN',
    "count" BIGINT NOT NULL,
    "userCount" BIGINT NOT NULL,
    "level" INTEGER NOT NULL,
    "firstSeen" TIMESTAMP(3) NOT NULL,
    "lastSeen" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "Group_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Key" (
    "id" SERIAL NOT NULL,
    "projectId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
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
    "firstSeen" TIMESTAMP(3) NOT NULL,
    "lastSeen" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "Key_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Occurrence" (
    "id" BIGSERIAL NOT NULL,
    "projectId" INTEGER NOT NULL,
    "keyId" INTEGER NOT NULL,
    "traceId" INTEGER,
    "senderId" TEXT,
    "timestamp" TIMESTAMP(3) NOT NULL,
    "receivedAt" TIMESTAMP(3) NOT NULL,
    "level" INTEGER NOT NULL,
    "app" TEXT,
    "release" TEXT,
    "environment" TEXT,
    "userId" TEXT,
    "tags" TEXT NOT NULL,
    "details" TEXT NOT NULL,

    CONSTRAINT "Occurrence_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Trace" (
    "id" SERIAL NOT NULL,
    "projectId" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "content" TEXT NOT NULL,

    CONSTRAINT "Trace_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "KeyHour" (
    "keyId" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    CONSTRAINT "KeyHour_pkey" PRIMARY KEY ("keyId","hour")
);

-- CreateTable
CREATE TABLE "KeyFacet" (
    "keyId" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "count" BIGINT NOT NULL,

    CONSTRAINT "KeyFacet_pkey" PRIMARY KEY ("keyId","name","value")
);

-- CreateTable
CREATE TABLE "KeyUser" (
    "keyId" INTEGER NOT NULL,
    "userId" TEXT NOT NULL,
    "count" BIGINT NOT NULL,

    CONSTRAINT "KeyUser_pkey" PRIMARY KEY ("keyId","userId")
);

-- CreateTable
CREATE TABLE "Commit" (
    "projectId" INTEGER NOT NULL,
    "number" BIGINT NOT NULL,
    "changes" TEXT NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "Commit_pkey" PRIMARY KEY ("projectId","number")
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
CREATE INDEX "Key_projectId_id_idx" ON "Key"("projectId", "id");

-- CreateIndex
CREATE INDEX "Key_groupId_idx" ON "Key"("groupId");

-- CreateIndex
CREATE UNIQUE INDEX "Key_projectId_hash_key" ON "Key"("projectId", "hash");

-- CreateIndex
CREATE INDEX "Occurrence_keyId_timestamp_id_idx" ON "Occurrence"("keyId", "timestamp", "id");

-- CreateIndex
CREATE UNIQUE INDEX "Occurrence_projectId_senderId_key" ON "Occurrence"("projectId", "senderId");

-- CreateIndex
CREATE UNIQUE INDEX "Trace_projectId_hash_key" ON "Trace"("projectId", "hash");

-- AddForeignKey
ALTER TABLE "Token" ADD CONSTRAINT "Token_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Group" ADD CONSTRAINT "Group_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Key" ADD CONSTRAINT "Key_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Key" ADD CONSTRAINT "Key_groupId_fkey" FOREIGN KEY ("groupId") REFERENCES "Group"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Commit" ADD CONSTRAINT "Commit_projectId_fkey" FOREIGN KEY ("projectId") REFERENCES "Project"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

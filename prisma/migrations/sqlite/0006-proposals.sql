-- CreateTable
CREATE TABLE "Proposal" (
    "projectId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
    "otherId" INTEGER NOT NULL,
    "plugin" TEXT NOT NULL,
    "score" REAL NOT NULL,
    "reason" TEXT NOT NULL,
    "isOnlySimilar" BOOLEAN NOT NULL,

    PRIMARY KEY ("projectId", "groupId", "otherId", "plugin")
);

-- CreateTable
CREATE TABLE "ProposalProgress" (
    "projectId" INTEGER NOT NULL,
    "plugin" TEXT NOT NULL,
    "proposedTo" INTEGER NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "leaseUntil" DATETIME NOT NULL,

    PRIMARY KEY ("projectId", "plugin")
);

-- CreateIndex
CREATE INDEX "Proposal_groupId_idx" ON "Proposal"("groupId");

-- CreateIndex
CREATE INDEX "Proposal_otherId_idx" ON "Proposal"("otherId");

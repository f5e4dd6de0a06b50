-- CreateTable
CREATE TABLE "Proposal" (
    "projectId" INTEGER NOT NULL,
    "groupId" INTEGER NOT NULL,
    "otherId" INTEGER NOT NULL,
    "plugin" TEXT NOT NULL,
    "score" DOUBLE PRECISION NOT NULL,
    "reason" TEXT NOT NULL,
    "isOnlySimilar" BOOLEAN NOT NULL,

    CONSTRAINT "Proposal_pkey" PRIMARY KEY ("projectId","groupId","otherId","plugin")
);

-- CreateTable
CREATE TABLE "ProposalProgress" (
    "projectId" INTEGER NOT NULL,
    "plugin" TEXT NOT NULL,
    "proposedTo" INTEGER NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "leaseUntil" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "ProposalProgress_pkey" PRIMARY KEY ("projectId","plugin")
);

-- CreateIndex
CREATE INDEX "Proposal_groupId_idx" ON "Proposal"("groupId");

-- CreateIndex
CREATE INDEX "Proposal_otherId_idx" ON "Proposal"("otherId");

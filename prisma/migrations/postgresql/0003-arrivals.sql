-- DropIndex
DROP INDEX "Occurrence_projectId_senderId_key";

-- AlterTable
ALTER TABLE "Project" DROP COLUMN "revision";

-- CreateIndex
CREATE INDEX "Occurrence_projectId_id_idx" ON "Occurrence"("projectId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "Occurrence_senderId_projectId_key" ON "Occurrence"("senderId", "projectId");

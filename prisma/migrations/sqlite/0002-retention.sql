-- AlterTable
ALTER TABLE "Project" ADD COLUMN "keepDays" INTEGER;
ALTER TABLE "Project" ADD COLUMN "keepDumpDays" INTEGER;
ALTER TABLE "Project" ADD COLUMN "keepFeedDays" INTEGER;
ALTER TABLE "Project" ADD COLUMN "keepPerGroup" INTEGER;
ALTER TABLE "Project" ADD COLUMN "keepUploadDays" INTEGER;
ALTER TABLE "Project" ADD COLUMN "revision" BIGINT;
ALTER TABLE "Project" ADD COLUMN "sweepDueAt" DATETIME;
ALTER TABLE "Project" ADD COLUMN "untalliedFrom" BIGINT;

-- AlterTable
ALTER TABLE "Key" ADD COLUMN "prunedCount" BIGINT;
ALTER TABLE "Key" ADD COLUMN "prunedFrom" DATETIME;
ALTER TABLE "Key" ADD COLUMN "prunedTo" DATETIME;

-- AlterTable
ALTER TABLE "Occurrence" ADD COLUMN "deflated" BLOB;

-- AlterTable
ALTER TABLE "Project" ADD COLUMN     "keepDays" INTEGER,
ADD COLUMN     "keepDumpDays" INTEGER,
ADD COLUMN     "keepFeedDays" INTEGER,
ADD COLUMN     "keepPerGroup" INTEGER,
ADD COLUMN     "keepUploadDays" INTEGER,
ADD COLUMN     "revision" BIGINT,
ADD COLUMN     "sweepDueAt" TIMESTAMP(3),
ADD COLUMN     "untalliedFrom" BIGINT;

-- AlterTable
ALTER TABLE "Key" ADD COLUMN     "prunedCount" BIGINT,
ADD COLUMN     "prunedFrom" TIMESTAMP(3),
ADD COLUMN     "prunedTo" TIMESTAMP(3);

-- AlterTable
ALTER TABLE "Occurrence" ADD COLUMN     "deflated" BYTEA;

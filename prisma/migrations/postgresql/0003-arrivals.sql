-- AlterTable
ALTER TABLE "Project" DROP COLUMN "revision",
ADD COLUMN     "historyRevision" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "hasDefaultBudget" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "thinnedAt" TIMESTAMP(3),
ADD COLUMN     "talliedGroupId" INTEGER,
ADD COLUMN     "tallyingTo" BIGINT;

-- Give each row its owner's project. A row whose owner is gone was waiting to be purged.
-- Changing a column's type writes the table once, where an UPDATE would leave it half empty.
CREATE FUNCTION project_of(owner TEXT, owner_id INTEGER) RETURNS INTEGER LANGUAGE plpgsql STABLE AS $$
BEGIN
    CASE owner
        WHEN 'Key' THEN RETURN (SELECT "projectId" FROM "Key" WHERE id = owner_id);
        WHEN 'Webhook' THEN RETURN (SELECT "projectId" FROM "Webhook" WHERE id = owner_id);
        WHEN 'Artifact' THEN RETURN (SELECT "projectId" FROM "Artifact" WHERE id = owner_id);
        WHEN 'Dump' THEN RETURN (SELECT "projectId" FROM "Dump" WHERE id = owner_id);
    END CASE;
END $$;

DELETE FROM "KeyHour" t WHERE NOT EXISTS (SELECT FROM "Key" WHERE id = t."keyId");
ALTER TABLE "KeyHour" ADD COLUMN "projectId" INTEGER;
ALTER TABLE "KeyHour" ALTER "projectId" TYPE INTEGER USING project_of('Key', "keyId"), ALTER "projectId" SET NOT NULL;

DELETE FROM "KeyFacet" t WHERE NOT EXISTS (SELECT FROM "Key" WHERE id = t."keyId");
ALTER TABLE "KeyFacet" ADD COLUMN "projectId" INTEGER;
ALTER TABLE "KeyFacet" ALTER "projectId" TYPE INTEGER USING project_of('Key', "keyId"), ALTER "projectId" SET NOT NULL;

DELETE FROM "KeyUser" t WHERE NOT EXISTS (SELECT FROM "Key" WHERE id = t."keyId");
ALTER TABLE "KeyUser" ADD COLUMN "projectId" INTEGER;
ALTER TABLE "KeyUser" ALTER "projectId" TYPE INTEGER USING project_of('Key', "keyId"), ALTER "projectId" SET NOT NULL;

DELETE FROM "Delivery" t WHERE NOT EXISTS (SELECT FROM "Webhook" WHERE id = t."webhookId");
ALTER TABLE "Delivery" ADD COLUMN "projectId" INTEGER;
ALTER TABLE "Delivery" ALTER "projectId" TYPE INTEGER USING project_of('Webhook', "webhookId"), ALTER "projectId" SET NOT NULL;

DELETE FROM "ArtifactChunk" t WHERE NOT EXISTS (SELECT FROM "Artifact" WHERE id = t."artifactId");
ALTER TABLE "ArtifactChunk" ADD COLUMN "projectId" INTEGER;
-- Here an UPDATE is better: it leaves the content, which is stored apart, where it is.
UPDATE "ArtifactChunk" SET "projectId" = project_of('Artifact', "artifactId");
ALTER TABLE "ArtifactChunk" ALTER "projectId" SET NOT NULL;

DELETE FROM "DumpFile" t WHERE NOT EXISTS (SELECT FROM "Dump" WHERE id = t."dumpId");
ALTER TABLE "DumpFile" ADD COLUMN "projectId" INTEGER;
ALTER TABLE "DumpFile" ALTER "projectId" TYPE INTEGER USING project_of('Dump', "dumpId"), ALTER "projectId" SET NOT NULL;

DROP FUNCTION project_of;

-- The stored errors become the first partition, where they are. A partition is 2^34 ids wide.
DROP INDEX "Occurrence_projectId_senderId_key";
ALTER TABLE "Occurrence" RENAME TO "Occurrence_1";
ALTER INDEX "Occurrence_pkey" RENAME TO "Occurrence_1_pkey";
ALTER INDEX "Occurrence_keyId_timestamp_id_idx" RENAME TO "Occurrence_1_keyId_timestamp_id_idx";
ALTER INDEX "Occurrence_traceId_idx" RENAME TO "Occurrence_1_traceId_idx";

CREATE TABLE "Occurrence" (
    LIKE "Occurrence_1" INCLUDING DEFAULTS,

    CONSTRAINT "Occurrence_pkey" PRIMARY KEY ("id")
) PARTITION BY RANGE ("id");
ALTER SEQUENCE "Occurrence_id_seq" OWNED BY "Occurrence"."id";
ALTER TABLE "Occurrence_1" ALTER "id" DROP DEFAULT;
CREATE INDEX "Occurrence_projectId_id_idx" ON "Occurrence"("projectId", "id");
CREATE INDEX "Occurrence_keyId_timestamp_id_idx" ON "Occurrence"("keyId", "timestamp", "id");
CREATE INDEX "Occurrence_traceId_idx" ON "Occurrence"("traceId");
ALTER TABLE "Occurrence" ATTACH PARTITION "Occurrence_1" FOR VALUES FROM (0) TO (17179869184);

-- The look-up tables get their keys once they are full, which is faster.
CREATE TABLE "SenderId" (
    "projectId" INTEGER NOT NULL,
    "senderId" TEXT COLLATE "C" NOT NULL,
    "occurrenceId" BIGINT NOT NULL
);
INSERT INTO "SenderId" SELECT "projectId", "senderId", id FROM "Occurrence" WHERE "senderId" IS NOT NULL;
ALTER TABLE "SenderId" ADD CONSTRAINT "SenderId_pkey" PRIMARY KEY ("projectId", "senderId");

CREATE TABLE "Term" (
    "projectId" INTEGER NOT NULL,
    "keyId" INTEGER NOT NULL,
    "slice" BIGINT NOT NULL,
    "time" BIGINT NOT NULL,
    "occurrenceId" BIGINT NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "value" TEXT COLLATE "C" NOT NULL,
    "bundle" TEXT
) PARTITION BY RANGE ("slice");
CREATE TABLE "Term_1" PARTITION OF "Term" FOR VALUES FROM (0) TO (524288);

-- The aggregator adds the terms of the errors that it has yet to count.
INSERT INTO "Term"
    SELECT o."projectId", o."keyId", o.id >> 15, extract(epoch FROM o.timestamp) * 1000, o.id, term.name, term.value
    FROM "Occurrence" o JOIN "Project" p ON p.id = o."projectId", LATERAL (
        VALUES ('release', o.release), ('userId', o."userId")
        UNION ALL SELECT 'tags.' || key, value FROM json_each_text(o.tags::json)
    ) AS term(name, value)
    WHERE term.value IS NOT NULL AND (p."untalliedFrom" IS NULL OR o.id < p."untalliedFrom");
ALTER TABLE "Term" ADD CONSTRAINT "Term_pkey"
    PRIMARY KEY ("projectId", "slice", "name", "value", "keyId", "time", "occurrenceId");

ALTER TABLE "Token" ADD COLUMN "expiresAt" TIMESTAMP(3);

CREATE TABLE "Server" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "heartbeats" INTEGER NOT NULL,
  "lastSeenAt" TIMESTAMP(3) NOT NULL
);

CREATE INDEX "AuditEntry_environment_id_idx" ON "AuditEntry" ("environment", "id");

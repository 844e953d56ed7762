ALTER TABLE "Token" ADD COLUMN "expiresAt" DATETIME;

CREATE TABLE "Server" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "heartbeats" INTEGER NOT NULL,
  "lastSeenAt" DATETIME NOT NULL
);

CREATE INDEX "AuditEntry_environment_id_idx" ON "AuditEntry" ("environment", "id");

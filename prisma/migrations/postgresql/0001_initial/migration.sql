CREATE TABLE "User" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "name" TEXT NOT NULL,
  "passwordHash" TEXT,
  "oidcSubject" TEXT,
  "disabled" BOOLEAN NOT NULL DEFAULT false,
  "createdAt" TIMESTAMP(3) NOT NULL,
  "lastSignInAt" TIMESTAMP(3)
);
CREATE UNIQUE INDEX "User_name_key" ON "User" ("name");
CREATE UNIQUE INDEX "User_oidcSubject_key" ON "User" ("oidcSubject");

CREATE TABLE "Token" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "kind" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "hash" TEXT NOT NULL,
  "hint" TEXT NOT NULL,
  "environment" TEXT,
  "service" TEXT,
  "createdBy" TEXT NOT NULL,
  "createdAt" TIMESTAMP(3) NOT NULL,
  "lastUsedAt" TIMESTAMP(3)
);
CREATE UNIQUE INDEX "Token_hash_key" ON "Token" ("hash");

CREATE TABLE "Grant" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "role" TEXT NOT NULL,
  "environment" TEXT,
  "service" TEXT,
  "userId" TEXT,
  "tokenId" TEXT,
  CONSTRAINT "Grant_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT "Grant_tokenId_fkey" FOREIGN KEY ("tokenId") REFERENCES "Token" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "Grant_userId_idx" ON "Grant" ("userId");
CREATE INDEX "Grant_tokenId_idx" ON "Grant" ("tokenId");

CREATE TABLE "Session" (
  "hash" TEXT NOT NULL PRIMARY KEY,
  "userId" TEXT NOT NULL,
  "createdAt" TIMESTAMP(3) NOT NULL,
  "expiresAt" TIMESTAMP(3) NOT NULL,
  CONSTRAINT "Session_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "Session_userId_idx" ON "Session" ("userId");

CREATE TABLE "SetupSecret" (
  "hash" TEXT NOT NULL PRIMARY KEY,
  "createdAt" TIMESTAMP(3) NOT NULL
);

CREATE TABLE "Lock" (
  "name" TEXT NOT NULL PRIMARY KEY,
  "takenAt" TIMESTAMP(3) NOT NULL
);

CREATE TABLE "EnvironmentPolicy" (
  "environment" TEXT NOT NULL PRIMARY KEY,
  "requireReason" BOOLEAN NOT NULL,
  "maxTtlSeconds" INTEGER
);

CREATE TABLE "Service" (
  "environment" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "revision" INTEGER NOT NULL DEFAULT 0,
  "lastSeenAt" TIMESTAMP(3) NOT NULL,
  PRIMARY KEY ("environment", "name")
);

CREATE TABLE "Instance" (
  "environment" TEXT NOT NULL,
  "service" TEXT NOT NULL,
  "id" TEXT NOT NULL,
  "host" TEXT NOT NULL,
  "pid" DOUBLE PRECISION NOT NULL,
  "runtime" TEXT NOT NULL,
  "agentVersion" TEXT NOT NULL,
  "capabilities" TEXT NOT NULL,
  "startedAt" TIMESTAMP(3) NOT NULL,
  "lastSeenAt" TIMESTAMP(3) NOT NULL,
  "serverId" TEXT,
  "crashCaptureId" TEXT,
  PRIMARY KEY ("environment", "service", "id")
);
CREATE INDEX "Instance_serverId_idx" ON "Instance" ("serverId");
CREATE INDEX "Instance_lastSeenAt_idx" ON "Instance" ("lastSeenAt");

CREATE TABLE "Override" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "environment" TEXT NOT NULL,
  "service" TEXT NOT NULL,
  "instance" TEXT,
  "revision" INTEGER NOT NULL,
  "settings" TEXT NOT NULL,
  "privateConfig" TEXT,
  "budget" TEXT,
  "reason" TEXT,
  "createdBy" TEXT NOT NULL,
  "createdAt" TIMESTAMP(3) NOT NULL,
  "expiresAt" TIMESTAMP(3),
  "endedAt" TIMESTAMP(3),
  "endCause" TEXT,
  "endDetail" TEXT
);
CREATE INDEX "Override_environment_service_endedAt_idx" ON "Override" ("environment", "service", "endedAt");
CREATE INDEX "Override_endedAt_expiresAt_idx" ON "Override" ("endedAt", "expiresAt");

CREATE TABLE "AuditEntry" (
  "id" SERIAL NOT NULL PRIMARY KEY,
  "time" TIMESTAMP(3) NOT NULL,
  "actor" TEXT NOT NULL,
  "action" TEXT NOT NULL,
  "environment" TEXT,
  "service" TEXT,
  "adminOnly" BOOLEAN NOT NULL,
  "summary" TEXT NOT NULL,
  "before" TEXT,
  "after" TEXT,
  "reason" TEXT,
  "searchText" TEXT NOT NULL
);
CREATE INDEX "AuditEntry_environment_service_id_idx" ON "AuditEntry" ("environment", "service", "id");
CREATE INDEX "AuditEntry_time_idx" ON "AuditEntry" ("time");

CREATE TABLE "Capture" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "kind" TEXT NOT NULL,
  "environment" TEXT NOT NULL,
  "service" TEXT,
  "instance" TEXT,
  "title" TEXT NOT NULL,
  "query" TEXT,
  "createdBy" TEXT,
  "createdAt" TIMESTAMP(3) NOT NULL,
  "firstTime" DOUBLE PRECISION,
  "lastTime" DOUBLE PRECISION,
  "eventCount" INTEGER NOT NULL,
  "bytes" INTEGER NOT NULL,
  "truncated" BOOLEAN NOT NULL,
  "unanswered" TEXT NOT NULL
);
CREATE INDEX "Capture_environment_service_createdAt_idx" ON "Capture" ("environment", "service", "createdAt");
CREATE INDEX "Capture_createdAt_idx" ON "Capture" ("createdAt");

CREATE TABLE "CaptureService" (
  "captureId" TEXT NOT NULL,
  "environment" TEXT NOT NULL,
  "service" TEXT NOT NULL,
  CONSTRAINT "CaptureService_captureId_fkey" FOREIGN KEY ("captureId") REFERENCES "Capture" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
  PRIMARY KEY ("captureId", "service")
);

CREATE TABLE "CaptureEvents" (
  "captureId" TEXT NOT NULL PRIMARY KEY,
  "events" TEXT NOT NULL,
  CONSTRAINT "CaptureEvents_captureId_fkey" FOREIGN KEY ("captureId") REFERENCES "Capture" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "WebhookDelivery" (
  "position" SERIAL NOT NULL PRIMARY KEY,
  "id" TEXT NOT NULL,
  "body" TEXT NOT NULL,
  "createdAt" TIMESTAMP(3) NOT NULL,
  "attempts" INTEGER NOT NULL DEFAULT 0,
  "nextAttemptAt" TIMESTAMP(3) NOT NULL,
  "lastError" TEXT
);

ALTER TABLE "Override" ADD COLUMN "triggerQuery" TEXT;

CREATE TABLE "RecorderPeriod" (
  "overrideId" TEXT NOT NULL PRIMARY KEY,
  "startedAt" DATETIME NOT NULL
);

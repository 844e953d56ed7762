ALTER TABLE "Override" ADD COLUMN "ttlMs" REAL;
ALTER TABLE "Override" ADD COLUMN "replacing" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "Holding" (
  "environment" TEXT NOT NULL,
  "service" TEXT NOT NULL,
  "instance" TEXT NOT NULL,
  "overrides" TEXT NOT NULL,
  PRIMARY KEY ("environment", "service", "instance")
);

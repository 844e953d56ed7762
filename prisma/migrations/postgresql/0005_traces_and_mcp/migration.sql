ALTER TABLE "EnvironmentPolicy" ADD COLUMN "traceUrl" TEXT;
ALTER TABLE "Override" ADD COLUMN "groupId" TEXT;
ALTER TABLE "Override" ADD COLUMN "mcpCaller" TEXT;

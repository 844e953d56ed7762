import type { Jobs } from "../lib/jobs.ts";
import { logger } from "../lib/log.ts";
import type { StorageSettings } from "../settings/settings.ts";
import { sqliteFile } from "./database.ts";

const log = logger("storage");

const CLAIM_MS = 5000;

/**
 * Two servers on one SQLite file damage nothing, and they overlap in some restarts, so the second is not refused. But
 * neither reaches the other's agents. The system lifts the lock however a process ends.
 */
export async function warnIfShared(settings: StorageSettings, jobs: Jobs): Promise<void> {
  const file = sqliteFile(settings);
  if (!file) return;
  const { default: Libsql } = await import("libsql");
  const lock = new Libsql(`${file}-lock`, { timeout: 0 });
  let warned = false;
  const claim = () => {
    try {
      if (!lock.inTransaction) lock.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "SQLITE_BUSY") throw error;
      if (!warned) {
        log.warn(
          `Another server is using ${file}. Each searches and confirms only its own agents. ` +
            "Stop one, or give both --database-url postgres://… and --redis-url.",
        );
      }
      warned = true;
    }
  };
  jobs.every(CLAIM_MS, "claim the database", claim).runSoon();
}

import type { Credentials } from "./access/credentials.ts";
import type { AgentHub } from "./agents/hub.ts";
import type { Cluster } from "./cluster/cluster.ts";
import type { ConsoleHub } from "./consoles/hub.ts";
import type { Health } from "./lib/health.ts";
import type { Jobs } from "./lib/jobs.ts";
import type { ServerSettings } from "./settings/settings.ts";
import type { Database } from "./storage/database.ts";

/** What every feature builds on. */
export interface Core {
  readonly settings: ServerSettings;
  readonly db: Database;
  readonly cluster: Cluster;
  readonly jobs: Jobs;
  readonly health: Health;
  readonly credentials: Credentials;
  readonly agents: AgentHub;
  readonly consoles: ConsoleHub;
  /** Aborted when the server begins to stop. */
  readonly stopping: AbortSignal;
}

import type { Credentials } from "./access/credentials.ts";
import type { AgentHub } from "./agents/hub.ts";
import type { Cluster } from "./cluster/cluster.ts";
import type { ConsoleHub } from "./consoles/hub.ts";
import type { Searches } from "./features/events/search.ts";
import type { Trees } from "./features/loggers/trees.ts";
import type { Overrides } from "./features/overrides/overrides.ts";
import type { Registry } from "./features/services/registry.ts";
import type { Route } from "./http/route.ts";
import type { Jobs } from "./jobs.ts";
import type { Settings } from "./settings.ts";
import type { Database } from "./storage/database.ts";

/** What every feature builds on. */
export interface Core {
  readonly settings: Settings;
  readonly db: Database;
  readonly cluster: Cluster;
  readonly jobs: Jobs;
  readonly credentials: Credentials;
  readonly agents: AgentHub;
  readonly consoles: ConsoleHub;
  /** Aborted when the server begins to stop. */
  readonly stopping: AbortSignal;
}

/** The core, and the parts of features that other features use. */
export interface Context extends Core {
  readonly registry: Registry;
  readonly trees: Trees;
  readonly overrides: Overrides;
  readonly searches: Searches;
}

/** Runs once, before the server listens: it subscribes to what it needs, and returns its routes. */
export type Feature = (context: Context) => Route[];

import type { Core } from "./core.ts";
import { actuatorRoutes } from "./features/actuator/routes.ts";
import { agentPackageRoutes } from "./features/agent-package/routes.ts";
import { auditRoutes } from "./features/audit/routes.ts";
import { authRoutes } from "./features/auth/routes.ts";
import { captureRoutes } from "./features/captures/routes.ts";
import { environmentOverrideRoutes } from "./features/environment-overrides/routes.ts";
import { eventRoutes } from "./features/events/routes.ts";
import { Searches } from "./features/events/search.ts";
import type { Feature } from "./features/feature.ts";
import { healthRoutes } from "./features/health/routes.ts";
import { inspectRoutes } from "./features/inspect/routes.ts";
import { loggerRoutes } from "./features/loggers/routes.ts";
import { Trees } from "./features/loggers/trees.ts";
import { mcpRoutes } from "./features/mcp/routes.ts";
import { metricsRoutes } from "./features/metrics/routes.ts";
import { Overrides } from "./features/overrides/overrides.ts";
import { overrideRoutes } from "./features/overrides/routes.ts";
import { Overviews } from "./features/overview/overviews.ts";
import { overviewRoutes } from "./features/overview/routes.ts";
import { policyRoutes } from "./features/policies/routes.ts";
import { serviceRemovalRoutes } from "./features/service-removal/routes.ts";
import { Registry } from "./features/services/registry.ts";
import { serviceRoutes } from "./features/services/routes.ts";
import { ssoRoutes } from "./features/sso/routes.ts";
import { tokenRoutes } from "./features/tokens/routes.ts";
import { userRoutes } from "./features/users/routes.ts";
import { webhook } from "./features/webhook/feature.ts";
import type { Route } from "./http/route.ts";

/** The parts of features that other features use. */
async function createParts(core: Core) {
  const registry = await Registry.open(core);
  const trees = new Trees(core);
  return {
    registry,
    trees,
    overrides: new Overrides(core, registry, trees),
    overviews: new Overviews(core, trees),
    searches: new Searches({ ...core, trees }),
  };
}

/** In the order of the API docs. */
const FEATURES: readonly Feature<Awaited<ReturnType<typeof createParts>>>[] = [
  // Control
  serviceRoutes,
  serviceRemovalRoutes,
  overviewRoutes,
  loggerRoutes,
  overrideRoutes,
  environmentOverrideRoutes,
  inspectRoutes,
  auditRoutes,
  policyRoutes,
  // Events
  eventRoutes,
  captureRoutes,
  // Access
  authRoutes,
  ssoRoutes,
  userRoutes,
  tokenRoutes,
  // Operations
  healthRoutes,
  metricsRoutes,
  agentPackageRoutes,
  // Integrations
  actuatorRoutes,
  webhook,
];

/** Starts every feature, and returns their routes. */
export async function startFeatures(core: Core): Promise<Route[]> {
  const context = { ...core, ...(await createParts(core)) };
  const routes = FEATURES.flatMap((feature) => feature(context));
  return [...routes, ...mcpRoutes({ ...context, routes })];
}

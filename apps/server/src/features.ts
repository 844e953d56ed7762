import type { Feature } from "./context.ts";
import { actuatorRoutes } from "./features/actuator/routes.ts";
import { agentPackageRoutes } from "./features/agent-package/routes.ts";
import { auditRoutes } from "./features/audit/routes.ts";
import { authRoutes } from "./features/auth/routes.ts";
import { captureRoutes } from "./features/captures/routes.ts";
import { eventRoutes } from "./features/events/routes.ts";
import { healthRoutes } from "./features/health/routes.ts";
import { inspectRoutes } from "./features/inspect/routes.ts";
import { loggerRoutes } from "./features/loggers/routes.ts";
import { metricsRoutes } from "./features/metrics/routes.ts";
import { overrideRoutes } from "./features/overrides/routes.ts";
import { policyRoutes } from "./features/policies/routes.ts";
import { serviceRoutes } from "./features/services/routes.ts";
import { ssoRoutes } from "./features/sso/routes.ts";
import { tokenRoutes } from "./features/tokens/routes.ts";
import { userRoutes } from "./features/users/routes.ts";
import { webhook } from "./features/webhook/feature.ts";

/** In the order of the API docs. */
export const FEATURES: readonly Feature[] = [
  // Control
  serviceRoutes,
  loggerRoutes,
  overrideRoutes,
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

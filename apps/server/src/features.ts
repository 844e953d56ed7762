import type { Feature } from "./context.ts";
import { auditRoutes } from "./features/audit/routes.ts";
import { authRoutes } from "./features/auth/routes.ts";
import { healthRoutes } from "./features/health/routes.ts";
import { loggerRoutes } from "./features/loggers/routes.ts";
import { overrideRoutes } from "./features/overrides/routes.ts";
import { policyRoutes } from "./features/policies/routes.ts";
import { serviceRoutes } from "./features/services/routes.ts";
import { tokenRoutes } from "./features/tokens/routes.ts";

/** In the order of the API docs. */
export const FEATURES: readonly Feature[] = [
  // Control
  serviceRoutes,
  loggerRoutes,
  overrideRoutes,
  auditRoutes,
  policyRoutes,
  // Access
  authRoutes,
  tokenRoutes,
  // Operations
  healthRoutes,
];

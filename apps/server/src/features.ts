import type { Feature } from "./context.ts";
import { authRoutes } from "./features/auth/routes.ts";
import { healthRoutes } from "./features/health/routes.ts";
import { tokenRoutes } from "./features/tokens/routes.ts";

/** In the order of the API docs. */
export const FEATURES: readonly Feature[] = [
  // Access
  authRoutes,
  tokenRoutes,
  // Operations
  healthRoutes,
];

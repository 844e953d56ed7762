import type { Core } from "../core.ts";
import type { Route } from "../http/route.ts";

/**
 * Runs once, before the server listens: it subscribes to what it needs, and returns its routes. `Needs` names the parts
 * of other features that it uses, which `features.ts` supplies.
 */
export type Feature<Needs = unknown> = (context: Core & Needs) => Route[];

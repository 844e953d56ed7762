import { processWide } from "../core/process-wide.ts";

/** The agent that `logtiller/register` started. It gives way when the application starts its own. */
export const preloaded = processWide<{ agent?: { stop(): Promise<void> } }>("preloadedAgent", () => ({}));

// `node --import logtiller/register app.js` starts the agent from the LOGTILLER_* variables alone.
import { isMainThread } from "node:worker_threads";
import { startAgent } from "./agent/index.ts";
import { preloaded } from "./agent/preloaded.ts";
import { describeCause, printNotice } from "./core/faults.ts";

// Worker threads inherit the flag, and are not instances.
if (isMainThread) {
  try {
    preloaded.agent = startAgent();
  } catch (cause) {
    printNotice(`The agent was not started. ${describeCause(cause)}`);
  }
}

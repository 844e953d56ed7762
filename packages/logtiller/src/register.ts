// `node --import logtiller/register app.js` bridges the logging libraries that the application loads, and starts the
// agent from the LOGTILLER_* variables alone.
import { isMainThread } from "node:worker_threads";
import { roleOfProcess } from "./agent/application.ts";
import { isEnabled, resolveOptions } from "./agent/options.ts";
import { startPreloaded } from "./agent/running.ts";
import { describeCause, printNotice } from "./core/faults.ts";
import { processWide } from "./core/process-wide.ts";
import { chosenLibraries, discoverLibraries } from "./discovery/discover.ts";

function register(): void {
  const role = roleOfProcess();
  // A build runs the application's modules in further processes, which inherit this.
  if (role === "build") process.env.LOGTILLER_ENABLED = "false";
  if (role !== "application" || !isEnabled({})) return;
  // First, so that an agent which the application starts with options of its own also gets the libraries.
  discoverLibraries(chosenLibraries());
  startPreloaded(resolveOptions({}));
}

const state = processWide("register", () => ({ done: false }));

// Worker threads inherit the flag, and are not instances.
if (isMainThread && !state.done) {
  state.done = true;
  try {
    register();
  } catch (cause) {
    printNotice(`The agent was not started. ${describeCause(cause)}`);
  }
}

import { KEPT_BY_JEST } from "../core/process-wide.ts";
import { loadRegexEngine } from "./load-regex-engine.ts";
import { loadOnline } from "./on-demand.ts";

/** Jest discards a test file's modules and globals when the file ends, and complains of any later use of them. */
export function fitJest(stop: () => unknown): void {
  if (!process.env.JEST_WORKER_ID) return;
  // Nothing may load later. Whoever needs a part reports its failure.
  for (const load of [loadOnline, loadRegexEngine]) load().catch(() => {});
  // At the end of the file, Jest 30 asks each global object for this. No other hook can be added from within a test.
  const value = {
    get [KEPT_BY_JEST]() {
      stop();
      return [];
    },
  };
  Object.defineProperty(globalThis, Symbol("logtiller.agent"), { value });
}

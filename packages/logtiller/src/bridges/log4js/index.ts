import type { Bridge } from "../../agent/bridge.ts";
import { createBridge } from "../common/source.ts";
import { Log4jsAdapter } from "./adapter.ts";
import { levels } from "./internals.ts";

/**
 * Puts every log4js category in the console: `startAgent({ bridges: [log4jsBridge(log4js)] })`.
 * @param log4js The application's `log4js` module, to check that it is the copy that the bridge reaches.
 * @throws TypeError if it is not.
 */
export function log4jsBridge(log4js?: { readonly levels: unknown }): Bridge {
  if (log4js !== undefined && log4js?.levels !== levels) {
    throw new TypeError(
      "log4jsBridge takes the log4js module that is installed beside logtiller: log4jsBridge(log4js). " +
        "If that is what it was given, `npm ls log4js` shows two copies.",
    );
  }
  return createBridge((kit) => new Log4jsAdapter(kit));
}

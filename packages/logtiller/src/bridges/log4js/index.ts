import appenders from "log4js/lib/appenders/index.js";
import levelFilter from "log4js/lib/appenders/logLevelFilter.js";
import categories from "log4js/lib/categories.js";
import clustering from "log4js/lib/clustering.js";
import configuration from "log4js/lib/configuration.js";
import levels from "log4js/lib/levels.js";
import Logger from "log4js/lib/logger.js";
import type { Bridge } from "../../agent/bridge.ts";
import { createBridge } from "../common/join.ts";
import { log4jsLibrary } from "./adapter.ts";
import { watchLog4js } from "./internals.ts";

const installed = watchLog4js({ appenders, categories, clustering, configuration, levels, Logger, levelFilter });

/**
 * Puts every log4js category in the console: `startAgent({ bridges: [log4jsBridge(log4js)] })`.
 * @param log4js The application's `log4js` module, to check that it is the copy that the bridge reaches.
 * @throws TypeError if it is not.
 */
export function log4jsBridge(log4js?: { readonly levels: unknown }): Bridge {
  if (log4js !== undefined && log4js?.levels !== levels) {
    throw new TypeError(
      "log4jsBridge takes the log4js module that is installed beside logtiller: log4jsBridge(log4js). " +
        "If that is what it was given, `npm ls log4js` shows two copies, and logtiller/register bridges both.",
    );
  }
  return createBridge(log4jsLibrary(installed), () => {});
}

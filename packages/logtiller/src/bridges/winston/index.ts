import type { Bridge } from "../../agent/bridge.ts";
import { createBridge } from "../common/join.ts";
import { type NamingOptions, namingOf } from "../common/names.ts";
import { WINSTON } from "./adapter.ts";
import { rootOf } from "./internals.ts";
import { originOf } from "./watch.ts";

export type WinstonBridgeOptions = NamingOptions;

/**
 * Puts a winston logger and all its children in the console: `startAgent({ bridges: [winstonBridge(logger)] })`.
 * The `winston` module itself stands for its default logger.
 * @throws TypeError if `logger` is not from winston 3.
 */
export function winstonBridge(logger: { readonly level: string }, options: WinstonBridgeOptions = {}): Bridge {
  const root = rootOf(logger);
  const naming = namingOf(options);
  const { version, key } = originOf(root);
  return createBridge(WINSTON, (winston) => winston.add(root, naming, key), version);
}

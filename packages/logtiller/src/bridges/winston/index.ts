import type { Bridge } from "../../agent/bridge.ts";
import { type NamingOptions, nameKeysOf } from "../common/names.ts";
import { createBridge } from "../common/source.ts";
import { WinstonAdapter } from "./adapter.ts";
import { rootOf } from "./internals.ts";

export type WinstonBridgeOptions = NamingOptions;

/**
 * Puts a winston logger and all its children in the console: `startAgent({ bridges: [winstonBridge(logger)] })`.
 * The `winston` module itself stands for its default logger.
 * @throws TypeError if `logger` is not from winston 3.
 */
export function winstonBridge(logger: { readonly level: string }, options: WinstonBridgeOptions = {}): Bridge {
  const root = rootOf(logger);
  const nameKeys = nameKeysOf(options);
  return createBridge((kit) => new WinstonAdapter(root, nameKeys, kit));
}

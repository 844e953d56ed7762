import type { Bridge } from "../../agent/bridge.ts";
import { type NamingOptions, nameKeysOf } from "../common/names.ts";
import { createBridge } from "../common/source.ts";
import { PinoAdapter } from "./adapter.ts";
import { inspectPino } from "./internals.ts";
import type { PinoTransport } from "./streams.ts";

export interface PinoBridgeOptions extends NamingOptions {
  /** The `transport` option that pino was given. pino keeps it in a worker, so the console cannot show its levels otherwise. */
  readonly transport?: PinoTransport;
}

/**
 * Puts a pino logger and all its children in the console: `startAgent({ bridges: [pinoBridge(logger)] })`.
 * Start the agent before making children; an earlier child joins only when it is next used.
 * @throws TypeError if `logger` is not from pino 9 or 10.
 */
export function pinoBridge(logger: { readonly level: string }, options: PinoBridgeOptions = {}): Bridge {
  const { root, symbols } = inspectPino(logger);
  const settings = { nameKeys: nameKeysOf(options), transport: options.transport };
  return createBridge((kit) => new PinoAdapter(root, symbols, settings, kit));
}

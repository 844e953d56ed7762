import type { Bridge } from "../../agent/bridge.ts";
import { createBridge } from "../common/join.ts";
import { type NamingOptions, namingOf } from "../common/names.ts";
import { PINO } from "./adapter.ts";
import { inspectPino } from "./internals.ts";
import { bridgeNextCopies } from "./next.ts";
import type { PinoTransport } from "./streams.ts";

export interface PinoBridgeOptions extends NamingOptions {
  /** The `transport` option that pino was given. pino keeps it in a worker, so the console cannot show its levels otherwise. */
  readonly transport?: PinoTransport;
}

/**
 * Puts a pino logger and all its children in the console: `startAgent({ bridges: [pinoBridge(logger)] })`.
 * Start the agent before making children; an earlier child joins only when it is next used.
 * @throws TypeError if `logger` is not from pino 7 to 10.
 */
export function pinoBridge(logger: { readonly level: string }, options: PinoBridgeOptions = {}): Bridge {
  const { root } = inspectPino(logger);
  const naming = namingOf(options);
  const bridgeFor = (each: object) =>
    createBridge(PINO, (pino) => pino.add(each, naming, options.transport), root.version);
  bridgeNextCopies(root, bridgeFor);
  return bridgeFor(logger);
}

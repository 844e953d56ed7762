import installed from "debug";
import type { Bridge } from "../../agent/bridge.ts";
import { createBridge } from "../common/source.ts";
import { DebugAdapter, type DebugModule } from "./adapter.ts";

/**
 * Puts every `debug` namespace in the console: `startAgent({ bridges: [debugBridge(createDebug)] })`.
 * @param copies Each installed copy of `debug` has its own state. By default, the one installed beside logtiller.
 * @throws TypeError if one is not `debug` 4.3.2 or later.
 */
export function debugBridge(...copies: ((namespace: string) => unknown)[]): Bridge {
  const modules = [...new Set(copies.length > 0 ? copies : [installed])] as unknown as DebugModule[];
  if (!modules.every((copy) => typeof copy?.formatArgs === "function" && "namespaces" in copy)) {
    throw new TypeError('debugBridge takes the module "debug", version 4.3.2 or later: debugBridge(createDebug).');
  }
  return createBridge((kit) => new DebugAdapter(modules, kit));
}

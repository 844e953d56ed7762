import installed from "debug";
import type { Bridge } from "../../agent/bridge.ts";
import { WeakList } from "../../agent/weak-list.ts";
import { createBridge } from "../common/join.ts";
import { DEBUG_LIBRARY } from "./adapter.ts";
import { type DebugModule, decidesOnce, type Instance, isDebugModule, watchDebug } from "./internals.ts";

const beside = installed as unknown as DebugModule;

/** An instance of an old version can only be switched by whoever has seen it, so they are noted from import on. */
const earlyInstances = new WeakList<Instance>();
if (isDebugModule(beside) && decidesOnce(beside)) watchDebug(beside, (instance) => earlyInstances.add(instance));

/**
 * Puts every `debug` namespace in the console: `startAgent({ bridges: [debugBridge(createDebug)] })`.
 * @param copies Each installed copy of `debug` has its own state. By default, the one installed beside logtiller.
 * @throws TypeError if one is not `debug` 2.6 or later.
 */
export function debugBridge(...copies: ((namespace: string) => unknown)[]): Bridge {
  const modules = copies.length > 0 ? (copies as unknown as DebugModule[]) : [beside];
  if (!modules.every(isDebugModule)) {
    throw new TypeError('debugBridge takes the module "debug", version 2.6 or later: debugBridge(createDebug).');
  }
  return createBridge(DEBUG_LIBRARY, (debug) => {
    for (const copy of modules) debug.add(copy);
    if (modules.includes(beside)) for (const instance of earlyInstances.live()) debug.add(beside, instance);
  });
}

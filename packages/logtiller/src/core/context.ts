import { AsyncLocalStorage } from "node:async_hooks";
import type { JsonObject } from "@logtiller/shared/values";
import { freezeProperties, NO_PROPERTIES } from "./freeze.ts";
import { renderMessage } from "./message.ts";
import { processWide } from "./process-wide.ts";

interface Scope {
  readonly own: JsonObject;
  /** `own` over `global`, kept until the global properties change. */
  merged: JsonObject;
  global: JsonObject;
}

const context = processWide("context", () => ({ storage: new AsyncLocalStorage<Scope>(), global: NO_PROPERTIES }));

/** The global properties merged with those of the current async scope, which take precedence. */
export function currentContext(): JsonObject {
  const scope = context.storage.getStore();
  if (scope === undefined) return context.global;
  if (scope.global !== context.global) {
    scope.global = context.global;
    scope.merged = { ...context.global, ...scope.own };
  }
  return scope.merged;
}

/**
 * Runs `action` with these properties on every event that it logs, through all its asynchronous calls. They are copied
 * now, and take precedence over those of any enclosing call.
 * @returns What `action` returns.
 */
export function withContext<Result>(properties: object, action: () => Result): Result {
  const own = freezeProperties(properties, context.storage.getStore()?.own);
  return context.storage.run({ own, merged: own, global: NO_PROPERTIES }, action);
}

/** Runs `action` with `message` pushed on the nested diagnostic context: the property `NDC`, joined by spaces. */
export function withNestedContext<Result>(message: string, action: () => Result): Result {
  const outer = context.storage.getStore()?.own.NDC;
  const text = renderMessage(message);
  return withContext({ NDC: outer === undefined ? text : `${outer} ${text}` }, action);
}

/** Adds properties to every event of this thread from now on. A value of `undefined` removes that property. */
export function setGlobalContext(properties: object): void {
  const global = { ...freezeProperties(properties, context.global) };
  for (const [key, value] of Object.entries(properties)) {
    if (value === undefined) delete global[key];
  }
  context.global = Object.keys(global).length > 0 ? global : NO_PROPERTIES;
}

import { type JsonValue, valueAt } from "@logtiller/shared/values";
import type { LogEvent } from "../core/event.ts";

export const HOST_NAME_PROPERTY = "log4net:HostName";

function once(find: () => string): () => string {
  let found: string | undefined;
  return () => {
    found ??= find();
    return found;
  };
}

/** "main", or a worker's id. */
export const ownThread: () => string = once(() => {
  const { isMainThread, threadId } = process.getBuiltinModule("node:worker_threads");
  return isMainThread ? "main" : String(threadId);
});

/** The entry script's file name, as an application domain has its program's. */
export const ownDomain: () => string = once(() =>
  process.getBuiltinModule("node:path").basename(process.argv[1] ?? process.argv0),
);

export const ownUserName: () => string = once(() => {
  try {
    return process.getBuiltinModule("node:os").userInfo().username;
  } catch {
    // A container may run under an id that has no account.
    return String(process.getuid?.() ?? "");
  }
});

export const ownHostName: () => string = once(() => process.getBuiltinModule("node:os").hostname());

export const threadOf = (event: LogEvent): string => event.thread ?? ownThread();
export const domainOf = (event: LogEvent): string => event.domain ?? ownDomain();
export const userNameOf = (event: LogEvent): string => event.userName ?? ownUserName();

/** A property by name or dotted path. An event of this process also answers to log4net's host name property. */
export function propertyOf(event: LogEvent, key: string): JsonValue | undefined {
  const value = valueAt(event.properties, key);
  return value === undefined && key === HOST_NAME_PROPERTY && event.domain === undefined ? ownHostName() : value;
}

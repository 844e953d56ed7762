import { fileURLToPath } from "node:url";
import type { CallerLocation } from "./event.ts";

/** Where `callee` was called from. The runtime's own formatting is used, so that source maps apply when they are on. */
export function callerOf(callee: (...parameters: never[]) => unknown): CallerLocation {
  const holder: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", 1);
  Error.captureStackTrace(holder, callee);
  Reflect.set(Error, "stackTraceLimit", limit);

  const frame = /^\s*at (?:async )?(?:(.+?) \()?(.+?):(\d+):\d+\)?$/m.exec(String(holder.stack));
  if (!frame) return {};
  const [, qualified = "", file = "", line] = frame;
  const name = qualified.replace(/ \[as .*\]$/, "").replace(/^new (.+)/, "$1.constructor");
  const dot = name.lastIndexOf(".");
  return {
    className: dot > 0 ? name.slice(0, dot) : undefined,
    method: name.slice(dot + 1) || undefined,
    file: file.startsWith("file://") ? fileURLToPath(file) : file,
    line: Number(line),
  };
}

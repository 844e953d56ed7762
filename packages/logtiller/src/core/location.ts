import type { CallerLocation } from "./event.ts";
import { processWide } from "./process-wide.ts";

const MAX_CALLERS = 30;
const FRAME = /^\s*at (?:async )?(?:(.+?) \()?(.+?):(\d+):\d+\)?$/gm;

const wanted = processWide("callers", () => ({ count: 0 }));

/** From now on, a captured location also lists at least this many of its callers. */
export function captureCallers(count: number): void {
  wanted.count = Math.max(wanted.count, Math.min(count, MAX_CALLERS));
}

function toLocation([, qualified = "", file = "", line]: RegExpMatchArray): CallerLocation {
  const name = qualified.replace(/ \[as .*\]$/, "").replace(/^new (.+)/, "$1.constructor");
  const dot = name.lastIndexOf(".");
  return {
    className: dot > 0 ? name.slice(0, dot) : undefined,
    method: name.slice(dot + 1) || undefined,
    file: file.startsWith("file://") ? process.getBuiltinModule("node:url").fileURLToPath(file) : file,
    line: Number(line),
  };
}

/** Where `callee` was called from. The runtime's own formatting is used, so that source maps apply when they are on. */
export function callerOf(callee: (...parameters: never[]) => unknown): CallerLocation {
  const holder: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", 1 + wanted.count);
  Error.captureStackTrace(holder, callee);
  Reflect.set(Error, "stackTraceLimit", limit);

  const [place = {}, ...callers] = Array.from(String(holder.stack).matchAll(FRAME), toLocation);
  return callers.length > 0 ? { ...place, callers } : place;
}

import type { ErrorInfo, JsonValue } from "@logtiller/shared/values";
import type { LogEvent } from "./event.ts";

const EVENT_OVERHEAD = 160;
const VALUE_OVERHEAD = 32;

function sizeOf(value: JsonValue | ErrorInfo | undefined): number {
  if (typeof value === "string") return VALUE_OVERHEAD + 2 * value.length;
  let size = VALUE_OVERHEAD;
  if (typeof value !== "object" || value === null) return size;
  if (Array.isArray(value)) for (const item of value) size += sizeOf(item);
  else for (const key in value) size += key.length + sizeOf((value as Record<string, JsonValue>)[key]);
  return size;
}

/** About how many bytes of heap an event holds, counting two a character. */
export function estimateSize(event: Pick<LogEvent, "message" | "properties" | "error">): number {
  return EVENT_OVERHEAD + sizeOf(event.message) + sizeOf(event.properties) + (event.error ? sizeOf(event.error) : 0);
}

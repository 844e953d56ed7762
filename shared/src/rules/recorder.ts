import type { Condition } from "../protocol/overrides.ts";
import type { TraceReader } from "../traces.ts";
import { type JsonObject, REDACTED, valueAt } from "../values.ts";

/** Whether an event is one that a flight recorder's condition covers. A redacted value counts as equal, since nothing may tell what it was. */
export function recorderCovers(when: Condition | undefined, properties: JsonObject, fromTrace?: TraceReader): boolean {
  return Object.entries(when ?? {}).every(([key, wanted]) =>
    [String(wanted), REDACTED].includes(String(valueAt(properties, key) ?? fromTrace?.(key))),
  );
}

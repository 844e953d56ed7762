import { LIMITS } from "@logtiller/shared/limits";
import type { CaptureUpload, InstanceInfo } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { wireBytes } from "../events/sanitizer.ts";

/** A capture that ends with `newestFirst[0]`, and has as many of the events before it as fit. */
export function assembleCapture(
  kind: CaptureUpload["kind"],
  instance: InstanceInfo,
  newestFirst: readonly [WireEvent, ...WireEvent[]],
  limits: { readonly events: number; readonly bytes: number } = {
    events: LIMITS.captureEvents,
    bytes: LIMITS.captureBytes,
  },
): CaptureUpload {
  const events: WireEvent[] = [];
  let bytes = 0;
  for (const event of newestFirst) {
    bytes += wireBytes(event) + 1;
    if (bytes > limits.bytes || events.length >= limits.events) break;
    events.push(event);
  }
  const [{ time, message, error }] = newestFirst;
  const title = error?.message && !message.includes(error.message) ? `${message}: ${error.message}` : message;
  return {
    id: crypto.randomUUID(),
    kind,
    instance,
    time,
    title: title.slice(0, 500),
    events: events.reverse(),
    omitted: newestFirst.length - events.length,
  };
}

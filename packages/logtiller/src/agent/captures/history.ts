import { isWithin, type LoggerName } from "@logtiller/shared/logger-names";
import type { CaptureUpload, InstanceInfo } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { valueAt } from "@logtiller/shared/values";
import type { EventBuffer, EventHeader } from "../events/buffer.ts";
import { assembleCapture } from "./assemble.ts";

const REQUEST_KEYS = ["requestId", "reqId", "request_id", "req.id", "correlationId", "traceId", "trace_id"];
/** A capture is gathered at once, before a flood can evict its events, so its work is bounded. */
const EVENTS_SCANNED = 10_000;
const BYTES_READ = 3 * 1024 * 1024;
const CAPTURE_LIMITS = { events: 500, bytes: 1024 * 1024 };

/** A capture of what led up to `last`: the events of its request, or else those of these loggers and their descendants. */
export function captureHistory(
  buffer: EventBuffer,
  instance: InstanceInfo,
  last: WireEvent,
  loggers: readonly LoggerName[],
): CaptureUpload {
  const key = REQUEST_KEYS.find((name) => /^(?:string|number)$/.test(typeof valueAt(last.properties, name)));
  const request = key && valueAt(last.properties, key);
  const watched = ({ logger }: EventHeader) => loggers.some((name) => isWithin(logger, name));
  const candidates = buffer.candidates(last.seq, EVENTS_SCANNED, key ? () => true : watched, String(request ?? ""));

  const events: [WireEvent, ...WireEvent[]] = [last];
  let bytes = 0;
  let read = 0;
  for (; read < candidates.length && events.length < CAPTURE_LIMITS.events && bytes < BYTES_READ; read++) {
    const event = buffer.previous((candidates[read] as number) + 1) as WireEvent;
    bytes += buffer.bytesRead;
    if (!key || valueAt(event.properties, key) === request) events.push(event);
  }
  const capture = assembleCapture("flight-recorder", instance, events, CAPTURE_LIMITS);
  return { ...capture, omitted: capture.omitted + candidates.length - read };
}

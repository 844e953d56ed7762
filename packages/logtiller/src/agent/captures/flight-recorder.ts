import { isWithin } from "@logtiller/shared/logger-names";
import type { CaptureUpload, InstanceInfo } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import { type JsonObject, valueAt } from "@logtiller/shared/values";
import type { EventBuffer, EventHeader } from "../events/buffer.ts";
import { assembleCapture } from "./assemble.ts";

const REQUEST_KEYS = ["requestId", "reqId", "request_id", "req.id", "correlationId", "traceId", "trace_id"];
/** An error storm makes this many captures, then one for each interval. */
const BURST = 3;
const INTERVAL_MS = 60_000;
/** A capture is gathered inside the log call, before a flood can evict its events, so its work is bounded. */
const EVENTS_SCANNED = 10_000;
const BYTES_READ = 3 * 1024 * 1024;
const CAPTURE_LIMITS = { events: 500, bytes: 1024 * 1024 };

function watches({ flightRecorder, logger, when = {} }: WireOverride, name: WireEvent["logger"], context: JsonObject) {
  const holds = ([key, value]: [string, unknown]) => String(valueAt(context, key)) === String(value);
  return flightRecorder && isWithin(name, logger) && Object.entries(when).every(holds);
}

/** Saves the events that led up to an error on a logger whose flight recorder is on. */
export class FlightRecorder {
  private allowance = BURST;
  private countedAt = performance.now();

  constructor(
    private readonly buffer: EventBuffer,
    private readonly instance: InstanceInfo,
    private readonly save: (capture: CaptureUpload) => void,
  ) {}

  /** `error` is in the buffer. `context`: its properties before redaction, for a recorder with a condition. */
  errorLogged(error: WireEvent, context: JsonObject, overrides: readonly WireOverride[]): void {
    const recorders = overrides.filter((override) => watches(override, error.logger, context));
    if (recorders.length === 0 || !this.takeTurn()) return;

    const key = REQUEST_KEYS.find((name) => /^(?:string|number)$/.test(typeof valueAt(error.properties, name)));
    const request = key && valueAt(error.properties, key);
    const watched = ({ logger }: EventHeader) => recorders.some((recorder) => isWithin(logger, recorder.logger));
    const candidates = this.buffer.candidates(
      error.seq,
      EVENTS_SCANNED,
      key ? () => true : watched,
      String(request ?? ""),
    );

    const events: [WireEvent, ...WireEvent[]] = [error];
    let bytes = 0;
    let read = 0;
    for (; read < candidates.length && events.length < CAPTURE_LIMITS.events && bytes < BYTES_READ; read++) {
      const event = this.buffer.previous((candidates[read] as number) + 1) as WireEvent;
      bytes += this.buffer.bytesRead;
      if (!key || valueAt(event.properties, key) === request) events.push(event);
    }
    const capture = assembleCapture("flight-recorder", this.instance, events, CAPTURE_LIMITS);
    this.save({ ...capture, omitted: capture.omitted + candidates.length - read });
  }

  private takeTurn(): boolean {
    const now = performance.now();
    this.allowance = Math.min(BURST, this.allowance + (now - this.countedAt) / INTERVAL_MS);
    this.countedAt = now;
    if (this.allowance < 1) return false;
    this.allowance--;
    return true;
  }
}

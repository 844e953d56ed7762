import type { ApiEvent } from "@logtiller/shared/api/events";
import type { ViewerBatch } from "@logtiller/shared/protocol/console";

export const START = Date.parse("2026-03-01T12:00:00Z");

/** Logged `seq` milliseconds after `START`, unless `fields` says otherwise. */
export function anEvent(seq: number, fields: Partial<ApiEvent> = {}): ApiEvent {
  return {
    seq,
    time: new Date(START + seq).toISOString(),
    level: "INFO",
    levelValue: 40_000,
    logger: "shop",
    message: `event ${seq}`,
    properties: {},
    error: null,
    instance: "a",
    service: "shop",
    ...fields,
  };
}

/** The events `first` to `last` of one instance. */
export function aBatch(first: number, last: number, fields: Partial<ApiEvent> = {}, skipped = 0): ViewerBatch {
  const events = Array.from({ length: last - first + 1 }, (_, index) => anEvent(first + index, fields));
  return { id: "tail", instance: fields.instance ?? "a", events, throughSeq: last, skipped };
}

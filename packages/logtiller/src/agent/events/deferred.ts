import type { DeferredEvent, SourceEvent } from "../source.ts";
import type { Placeholder } from "./buffer.ts";
import type { Sanitizer } from "./sanitizer.ts";

export const PLACEHOLDER_BYTES = 96;

export function readDeferred(event: DeferredEvent): SourceEvent {
  const { message, properties, error } = event.read();
  return { time: event.time, level: event.level, logger: event.logger, message, properties, error };
}

export class DeferredPlaceholder implements Placeholder {
  seq = 0;
  time: number;
  readonly levelValue: number;

  constructor(
    private readonly deferred: DeferredEvent,
    private readonly consoleOnly: boolean,
    private readonly sanitizer: Sanitizer,
  ) {
    this.time = deferred.time;
    this.levelValue = deferred.level.value;
  }

  make() {
    const event = this.sanitizer.toWire(readDeferred(this.deferred), this.consoleOnly);
    return { event, bytes: this.sanitizer.bytes };
  }
}

import type { LoggerName } from "@logtiller/shared/logger-names";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { SourceBuffer } from "../source.ts";
import type { EventLog } from "./buffer.ts";
import type { Sanitizer } from "./sanitizer.ts";

/** One of the application's Memory appenders as the console may see it: each event is redacted as it is read. */
export function memoryLog(buffer: SourceBuffer, sanitizer: Sanitizer, hides: (name: LoggerName) => boolean): EventLog {
  const firstSeq = () => buffer.lastSeq - buffer.size + 1;
  const read = (seq: number): WireEvent | undefined => {
    const event = buffer.at(seq);
    return event && Object.assign(sanitizer.toWireAgain(event), { seq });
  };
  return {
    chronological: false,
    get lastSeq() {
      return buffer.lastSeq;
    },
    next: (seq) => read(Math.max(seq + 1, firstSeq())),
    previous: (seq) => read(Math.min(seq - 1, buffer.lastSeq)),
    shows: ({ seq }) => !hides(buffer.at(seq)?.logger ?? null),
    get bytesRead() {
      return sanitizer.bytes;
    },
    span() {
      const oldestTime = buffer.at(firstSeq())?.time ?? null;
      return { oldestTime, completeSince: oldestTime };
    },
  };
}

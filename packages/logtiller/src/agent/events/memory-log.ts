import type { LoggerName } from "@logtiller/shared/logger-names";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { SourceBuffer } from "../source.ts";
import type { EventLog } from "./buffer.ts";
import type { Sanitizer } from "./sanitizer.ts";

/** One of the application's Memory appenders as the console may see it: each event is redacted as it is read. */
export function memoryLog(buffer: SourceBuffer, sanitizer: Sanitizer, hides: (name: LoggerName) => boolean): EventLog {
  const firstSeq = () => buffer.lastSeq - buffer.size + 1;
  let bytesRead = 0;
  const read = (seq: number): WireEvent | undefined => {
    const event = buffer.at(seq);
    if (!event) return undefined;
    const { wire, heapBytes } = sanitizer.toWireAgain(event);
    bytesRead = heapBytes;
    return Object.assign(wire, { seq });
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
      return bytesRead;
    },
    span() {
      const oldestTime = buffer.at(firstSeq())?.time ?? null;
      return { oldestTime, completeSince: oldestTime };
    },
  };
}

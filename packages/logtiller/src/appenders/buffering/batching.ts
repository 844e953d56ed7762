import type { AppenderContext } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { estimateSize } from "../../core/event-size.ts";
import { type Delivery, Outbox } from "../support/outbox.ts";
import { BatchBuffer, type BufferingAppender, type BufferOptions } from "./batch-buffer.ts";

/** An appender that buffers events by log4net's rules, and delivers each batch in the background. */
export function batchingAppender(
  options: BufferOptions,
  context: AppenderContext,
  delivery: Delivery<LogEvent>,
): BufferingAppender {
  const outbox = new Outbox(delivery, context);
  const buffer = new BatchBuffer(options, (events) => {
    const bytes = events.reduce((sum, event) => sum + estimateSize(event), 0);
    outbox.post(events, bytes);
  });
  return {
    open: () => outbox.open(),
    append(event) {
      if (outbox.isCalledByDelivery) context.countDropped(1);
      else buffer.append(event);
    },
    flush: (lossyBuffer) => buffer.flush(lossyBuffer),
    drain() {
      buffer.drain();
      outbox.drain();
    },
    close() {
      buffer.close();
      return outbox.close();
    },
  };
}

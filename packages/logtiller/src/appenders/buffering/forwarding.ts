import { defineAppender } from "../support/define.ts";
import { BatchBuffer, BUFFER_OPTIONS, type BufferOptions } from "./batch-buffer.ts";

export const forwardingAppender = defineAppender({
  type: "Forwarding",
  description: "Passes events to other appenders, behind one threshold and chain of filters.",
  usesLayout: false,
  forwards: true,
  reach: () => ({}),
  create: (_options, context) => ({ append: (event) => context.forward(event) }),
});

export const bufferingForwardingAppender = defineAppender<BufferOptions>({
  type: "BufferingForwarding",
  description: "Holds events back, and passes them to other appenders when it is full or triggered.",
  usesLayout: false,
  forwards: true,
  options: BUFFER_OPTIONS,
  reach: () => ({}),
  create: (options, context) =>
    new BatchBuffer(options, (events) => {
      for (const event of events) context.forward(event);
    }),
});

import { WARN } from "@logtiller/shared/levels";
import { defineAppender } from "../support/define.ts";
import { CATEGORY_OPTION, type CategoryOptions, categoryOf } from "./category.ts";
import { currentRecording } from "./request-trace.ts";

export const aspNetTraceAppender = defineAppender<CategoryOptions>({
  type: "AspNetTrace",
  description: "Adds each event to the trace of the HTTP request being served. Needs the traceRequests() middleware.",
  options: { category: CATEGORY_OPTION },
  create: (options, context) => ({
    needsLocation: options.category?.needsLocation,
    append(event) {
      const { time, level } = event;
      const fitted = currentRecording()?.add({
        time,
        level: level.name,
        warning: level.value >= WARN.value,
        category: categoryOf(options, event),
        text: context.format(event),
      });
      if (fitted === false) context.countDropped(1);
    },
  }),
});

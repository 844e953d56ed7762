import { ERROR, WARN } from "@logtiller/shared/levels";
import type { LogEvent } from "../../core/event.ts";
import { defineAppender } from "../support/define.ts";
import { ALWAYS_FLUSHED_OPTION, CATEGORY_OPTION, type CategoryOptions, categoryOf } from "./category.ts";

/** Writes to the debugger's console only, never to standard output. A Node built without the inspector has none. */
function toInspector({ level }: LogEvent, text: string): void {
  if (!process.features.inspector) return;
  const method = level.value >= ERROR.value ? "error" : level.value >= WARN.value ? "warn" : "log";
  process.getBuiltinModule("node:inspector").console[method](text.replace(/\r?\n$/, ""));
}

export const debugAppender = defineAppender<CategoryOptions>({
  type: "Debug",
  description: "Writes to the console of an attached debugger, after a category.",
  options: { category: CATEGORY_OPTION, immediateFlush: ALWAYS_FLUSHED_OPTION },
  create: (options, context) => ({
    needsLocation: options.category?.needsLocation,
    append(event) {
      const category = categoryOf(options, event);
      toInspector(event, category ? `${category}: ${context.format(event)}` : context.format(event));
    },
  }),
});

export const outputDebugStringAppender = defineAppender({
  type: "OutputDebugString",
  description: "Writes to the console of an attached debugger.",
  create: (_options, context) => ({ append: (event) => toInspector(event, context.format(event)) }),
});

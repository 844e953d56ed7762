import { defineAppender } from "../support/define.ts";
import { ALWAYS_FLUSHED_OPTION, CATEGORY_OPTION, type CategoryOptions, categoryOf } from "./category.ts";

export const traceAppender = defineAppender<CategoryOptions & { readonly channel: string }>({
  type: "Trace",
  description: "Publishes { category, text, event } on a diagnostics channel.",
  options: {
    channel: { type: "string", default: "logtiller:trace", description: "The channel's name." },
    category: CATEGORY_OPTION,
    immediateFlush: ALWAYS_FLUSHED_OPTION,
  },
  create(options, context) {
    const channel = process.getBuiltinModule("node:diagnostics_channel").channel(options.channel);
    return {
      needsLocation: options.category?.needsLocation,
      append(event) {
        if (!channel.hasSubscribers) return;
        channel.publish({ category: categoryOf(options, event), text: context.format(event), event });
      },
    };
  },
});

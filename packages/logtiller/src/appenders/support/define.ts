import type { AppenderType } from "../../core/components.ts";

/** Lets an appender type name its checked options, which its option specs guarantee. */
export function defineAppender<Checked>(type: AppenderType<Checked>): AppenderType {
  return type as AppenderType;
}

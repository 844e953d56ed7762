import type { OptionSpec } from "@logtiller/shared/options";
import type { Layout } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";

export interface CategoryOptions {
  readonly category?: Layout;
}

export const CATEGORY_OPTION: OptionSpec = {
  type: "layout",
  takesPattern: true,
  description: "Labels each message. The logger's name, if left out.",
};

export const ALWAYS_FLUSHED_OPTION: OptionSpec = {
  type: "boolean",
  description: "Has no effect: nothing is held back.",
};

export function categoryOf({ category }: CategoryOptions, event: LogEvent): string {
  return category ? category.format(event) : event.logger;
}

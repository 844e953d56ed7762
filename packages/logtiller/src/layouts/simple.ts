import { errorText } from "@logtiller/shared/values";
import type { LayoutType } from "../core/components.ts";
import { HEADER_AND_FOOTER_OPTIONS, type HeaderAndFooter } from "./header-footer.ts";

export const simpleLayout: LayoutType<HeaderAndFooter> = {
  type: "Simple",
  description: "The level, a dash and the message.",
  options: HEADER_AND_FOOTER_OPTIONS,
  create: (frame) => ({ ...frame, format: ({ level, message }) => `${level.name} - ${message}\n` }),
};

export const exceptionLayout: LayoutType<HeaderAndFooter> = {
  type: "Exception",
  description: "The error's full text alone, with no line break after it.",
  options: HEADER_AND_FOOTER_OPTIONS,
  create: (frame) => ({ ...frame, rendersError: true, format: ({ error }) => (error ? errorText(error) : "") }),
};

import { errorText } from "@logtiller/shared/values";
import type { LayoutType } from "../core/components.ts";
import { FRAME_OPTIONS, type Frame } from "./frame.ts";

export const simpleLayout: LayoutType<Frame> = {
  type: "Simple",
  description: "The level, a dash and the message.",
  options: FRAME_OPTIONS,
  create: (frame) => ({ ...frame, format: ({ level, message }) => `${level.name} - ${message}\n` }),
};

export const exceptionLayout: LayoutType<Frame> = {
  type: "Exception",
  description: "The error's full text alone, with no line break after it.",
  options: FRAME_OPTIONS,
  create: (frame) => ({ ...frame, rendersError: true, format: ({ error }) => (error ? errorText(error) : "") }),
};

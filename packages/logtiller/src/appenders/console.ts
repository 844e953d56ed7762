import type { AppenderType } from "../core/components.ts";

export const consoleAppender: AppenderType = {
  type: "Console",
  reach: () => ({}),
  create: (_options, context) => ({ append: (event) => void process.stdout.write(context.format(event)) }),
};

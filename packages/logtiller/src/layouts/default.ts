import type { Layout } from "../core/components.ts";

/** For an appender that names no layout. */
export function defaultLayout(): Layout {
  return { format: (e) => `${new Date(e.time).toISOString()} ${e.level.name.padEnd(5)} ${e.logger} - ${e.message}\n` };
}

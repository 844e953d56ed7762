import type { Layout } from "../core/components.ts";
import { compilePattern } from "./pattern/compile.ts";

/** For an appender that names no layout. */
export function defaultLayout(): Layout {
  return compilePattern("%date %-5level %logger - %message%newline");
}

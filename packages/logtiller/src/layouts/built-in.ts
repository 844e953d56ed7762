import type { LayoutType } from "../core/components.ts";
import { jsonLayout } from "./json.ts";
import { patternLayout } from "./pattern/layout.ts";
import { rawPropertyLayout, rawTimeStampLayout, rawUtcTimeStampLayout } from "./raw.ts";
import { exceptionLayout, simpleLayout } from "./simple.ts";
import { log4jLayout, xmlLayout } from "./xml/layouts.ts";

export const BUILT_IN_LAYOUTS = [
  patternLayout,
  jsonLayout,
  simpleLayout,
  exceptionLayout,
  xmlLayout,
  log4jLayout,
  rawTimeStampLayout,
  rawUtcTimeStampLayout,
  rawPropertyLayout,
] as readonly LayoutType<never>[] as readonly LayoutType[];

import type { AppenderType } from "../core/components.ts";
import { consoleAppender } from "./console.ts";
import { memoryAppender } from "./memory.ts";

export const BUILT_IN_APPENDERS: readonly AppenderType[] = [consoleAppender, memoryAppender];

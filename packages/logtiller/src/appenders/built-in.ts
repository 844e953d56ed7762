import type { AppenderType } from "../core/components.ts";
import {
  ansiColorTerminalAppender,
  coloredConsoleAppender,
  consoleAppender,
  managedColoredConsoleAppender,
} from "./console/console.ts";
import { fileAppender } from "./file/file.ts";
import { memoryAppender } from "./memory.ts";

export const BUILT_IN_APPENDERS: readonly AppenderType[] = [
  consoleAppender,
  coloredConsoleAppender,
  managedColoredConsoleAppender,
  ansiColorTerminalAppender,
  fileAppender,
  memoryAppender,
];

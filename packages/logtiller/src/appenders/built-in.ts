import type { AppenderType } from "../core/components.ts";
import { bufferingForwardingAppender, forwardingAppender } from "./buffering/forwarding.ts";
import {
  ansiColorTerminalAppender,
  coloredConsoleAppender,
  consoleAppender,
  managedColoredConsoleAppender,
} from "./console/console.ts";
import { adoNetAppender } from "./database/ado-net.ts";
import { aspNetTraceAppender } from "./diagnostics/asp-net-trace.ts";
import { debugAppender, outputDebugStringAppender } from "./diagnostics/inspector.ts";
import { traceAppender } from "./diagnostics/trace.ts";
import { fileAppender } from "./file/file.ts";
import { rollingFileAppender } from "./file/rolling-file.ts";
import { smtpAppender } from "./mail/smtp.ts";
import { smtpPickupDirAppender } from "./mail/smtp-pickup-dir.ts";
import { memoryAppender } from "./memory.ts";
import { telnetAppender } from "./network/telnet.ts";
import { udpAppender } from "./network/udp.ts";
import { remotingAppender } from "./remoting/remoting.ts";
import { localSyslogAppender } from "./syslog/local-syslog.ts";
import { remoteSyslogAppender } from "./syslog/remote-syslog.ts";
import { eventLogAppender } from "./system/event-log.ts";
import { netSendAppender } from "./system/net-send.ts";

export const BUILT_IN_APPENDERS: readonly AppenderType[] = [
  consoleAppender,
  coloredConsoleAppender,
  managedColoredConsoleAppender,
  ansiColorTerminalAppender,
  fileAppender,
  rollingFileAppender,
  memoryAppender,
  forwardingAppender,
  bufferingForwardingAppender,
  adoNetAppender,
  smtpAppender,
  smtpPickupDirAppender,
  udpAppender,
  remoteSyslogAppender,
  localSyslogAppender,
  telnetAppender,
  remotingAppender,
  traceAppender,
  debugAppender,
  outputDebugStringAppender,
  aspNetTraceAppender,
  eventLogAppender,
  netSendAppender,
];

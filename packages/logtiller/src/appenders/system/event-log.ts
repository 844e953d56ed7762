import { ERROR, type Level, WARN } from "@logtiller/shared/levels";
import { cutText } from "../../core/bounds.ts";
import type { LogEvent } from "../../core/event.ts";
import { ownDomain } from "../../layouts/origin.ts";
import { defineAppender } from "../support/define.ts";
import { levelMapping, mappingsOption } from "../support/level-mapping.ts";
import { withoutControls } from "../support/plain-text.ts";
import { priorityOf } from "../syslog/priority.ts";
import { type Command, commandAppender, windowsProgram } from "./command.ts";
import { SOCKET_PATH_OPTION, systemLog } from "./system-log.ts";

/** What each entry type is called by `eventcreate`, which cannot write audits, and by syslog. */
const ENTRY_TYPES = {
  Error: { windows: "ERROR", syslog: "Error" },
  Warning: { windows: "WARNING", syslog: "Warning" },
  Information: { windows: "INFORMATION", syslog: "Informational" },
  SuccessAudit: { windows: "SUCCESS", syslog: "Notice" },
  FailureAudit: { windows: "WARNING", syslog: "Warning" },
} as const;

interface EventLogOptions {
  readonly logName: string;
  readonly applicationName?: string;
  readonly eventId: number;
  readonly socketPath?: string;
  readonly mappings?: readonly { readonly level: Level; readonly eventLogEntryType: keyof typeof ENTRY_TYPES }[];
}

/** Even with every character escaped, this fits a Windows command line. */
const WINDOWS_CHARACTERS = 15_000;
const MAX_WINDOWS_ID = 1000;

/** Makes the command that writes one entry. */
export function eventLogCommands(options: EventLogOptions, platform = process.platform) {
  const source = options.applicationName ?? ownDomain();
  const mappingOf = levelMapping(options.mappings);
  const toSystemLog = systemLog(source, options.socketPath);
  return ({ level, properties }: LogEvent, text: string): Command => {
    const usual = level.value >= ERROR.value ? "Error" : level.value >= WARN.value ? "Warning" : "Information";
    const type = ENTRY_TYPES[mappingOf(level)?.eventLogEntryType ?? usual];
    const message = text.trimEnd();
    if (platform !== "win32") return toSystemLog(priorityOf("User", type.syslog), [message]);
    const ids = [Number(properties.EventID), options.eventId];
    const id = ids.find((each) => Number.isInteger(each) && each >= 1 && each <= MAX_WINDOWS_ID) ?? 1;
    // The space keeps the text from being read as a switch.
    const description = withoutControls(cutText(message, WINDOWS_CHARACTERS)).replace(/^(?=[-/]|$)/, " ");
    return {
      program: windowsProgram("eventcreate"),
      args: ["/L", options.logName, "/SO", source, "/T", type.windows, "/ID", String(id), "/D", description],
    };
  };
}

export const eventLogAppender = defineAppender<EventLogOptions>({
  type: "EventLog",
  description: "Writes to the system's event log, with eventcreate on Windows and logger elsewhere.",
  options: {
    applicationName: { type: "string", description: "The entries' source. The program's name, if left out." },
    logName: { type: "string", default: "Application", description: "Which log, on Windows." },
    eventId: {
      type: "integer",
      default: 0,
      description: "The entries' id on Windows, from 1 to 1000. An event's property EventID comes first.",
    },
    category: { type: "integer", description: "Has no effect: the system's commands cannot set it." },
    machineName: { type: "string", description: "Has no effect: entries go to this machine's log." },
    mappings: mappingsOption("The entry type of each level.", {
      eventLogEntryType: { type: "enum", values: Object.keys(ENTRY_TYPES), required: true, description: "Its type." },
    }),
    socketPath: SOCKET_PATH_OPTION,
  },
  create(options, context) {
    const toCommand = eventLogCommands(options);
    return commandAppender(context, (event) => toCommand(event, context.format(event)));
  },
});

import { ownDomain } from "../../layouts/origin.ts";
import { defineAppender } from "../support/define.ts";
import { commandAppender } from "../system/command.ts";
import { SOCKET_PATH_OPTION, systemLog } from "../system/system-log.ts";
import { messagesOf, NEW_LINE_HANDLING_OPTION, type NewLineHandling } from "./newlines.ts";
import { PRIORITY_OPTIONS, type PriorityOptions, priorities } from "./priority.ts";

interface LocalSyslogOptions extends PriorityOptions {
  readonly identity?: string;
  readonly newLineHandling: NewLineHandling;
  readonly socketPath?: string;
}

export const localSyslogAppender = defineAppender<LocalSyslogOptions>({
  type: "LocalSyslog",
  description: "Sends each line to this machine's syslog socket, through the logger command.",
  options: {
    identity: { type: "string", description: "The tag of each message. The program's name, if left out." },
    ...PRIORITY_OPTIONS,
    newLineHandling: NEW_LINE_HANDLING_OPTION,
    socketPath: SOCKET_PATH_OPTION,
  },
  create(options, context) {
    const priorityOf = priorities(options);
    const toCommand = systemLog(options.identity ?? ownDomain(), options.socketPath);
    return commandAppender(context, (event) => {
      const messages = messagesOf(context.format(event), options.newLineHandling);
      return toCommand(priorityOf(event.level), messages.filter(Boolean));
    });
  },
});

import { ownDomain } from "../../layouts/origin.ts";
import { defineAppender } from "../support/define.ts";
import { commandAppender } from "../system/command.ts";
import { SOCKET_PATH_OPTION, systemLog } from "../system/system-log.ts";
import { PRIORITY_OPTIONS, type PriorityOptions, priorities } from "./priority.ts";

interface LocalSyslogOptions extends PriorityOptions {
  readonly identity?: string;
  readonly socketPath?: string;
}

export const localSyslogAppender = defineAppender<LocalSyslogOptions>({
  type: "LocalSyslog",
  description: "Sends each line to this machine's syslog socket, through the logger command.",
  options: {
    identity: { type: "string", description: "The tag of each message. The program's name, if left out." },
    ...PRIORITY_OPTIONS,
    socketPath: SOCKET_PATH_OPTION,
  },
  create(options, context) {
    const priorityOf = priorities(options);
    const toCommand = systemLog(options.identity ?? ownDomain(), options.socketPath);
    return commandAppender(context, (event) =>
      toCommand(priorityOf(event.level), context.format(event).match(/[^\r\n]+/g) ?? []),
    );
  },
});

import { cutText } from "../../core/bounds.ts";
import { defineAppender } from "../support/define.ts";
import { withoutControls } from "../support/plain-text.ts";
import { type Command, commandAppender, windowsProgram } from "./command.ts";

interface NetSendOptions {
  readonly recipient: string;
  readonly server?: string;
  readonly sender?: string;
  readonly terminal?: string;
}

const MESSAGE_CHARACTERS = 4000;
const THIS_MACHINE = ["localhost", "127.0.0.1", "::1", "."];

export function netSendCommand(options: NetSendOptions, text: string, platform = process.platform): Command {
  const { recipient, server, sender, terminal } = options;
  const message = withoutControls(cutText(sender ? `${sender}: ${text}` : text, MESSAGE_CHARACTERS));
  const input = `${message.trimEnd()}\n`;
  if (platform === "win32") {
    return { program: windowsProgram("msg"), args: server ? [recipient, `/server:${server}`] : [recipient], input };
  }
  const local = [...THIS_MACHINE, process.getBuiltinModule("node:os").hostname().toLowerCase()];
  if (server && !local.includes(server.toLowerCase())) {
    throw new Error(`Only Windows can send to another machine; leave "server" (${server}) out`);
  }
  return { program: "write", args: terminal ? [recipient, terminal] : [recipient], input };
}

export const netSendAppender = defineAppender<NetSendOptions>({
  type: "NetSend",
  description: "Shows each event on a signed-in user's terminal, with write, or with msg on Windows.",
  options: {
    recipient: { type: "string", required: true, description: "The user's name." },
    server: { type: "string", description: "The machine where the user is signed in. Windows only." },
    sender: { type: "string", description: "A name to put before each message." },
    terminal: { type: "string", description: "Which of the user's terminals, such as pts/3. Not on Windows." },
  },
  create(options, context) {
    for (const name of [options.recipient, options.terminal]) {
      if (name !== undefined && !/^[^-/@\s\0][^\0]*$/.test(name)) {
        throw new Error(`${JSON.stringify(name)} is not the name of a user or terminal.`);
      }
    }
    return commandAppender(context, (event) => netSendCommand(options, context.format(event)));
  },
});

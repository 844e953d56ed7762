import type { OptionSpec } from "@logtiller/shared/options";
import { cutText } from "../../core/bounds.ts";
import { withoutControls } from "../support/plain-text.ts";
import { type Command, runNow } from "./command.ts";

export const SOCKET_PATH_OPTION: OptionSpec = {
  type: "string",
  description: "The syslog socket, if not the system's own. Needs util-linux's logger.",
};

/** With three bytes a character at most, a line always fits the size that `logger` is given, so it is never split. */
const LINE_CHARACTERS = 8000;
const MESSAGE_BYTES = 32_768;

function hasUtilLinuxLogger(): boolean {
  try {
    return process.platform === "linux" && runNow({ program: "logger", args: ["--version"] }).includes("util-linux");
  } catch {
    return false;
  }
}

/**
 * Makes commands that write lines to the local syslog socket. That is a Unix datagram socket, which Node cannot open,
 * so they go through the `logger` command. The lines are its input, never its arguments.
 */
export function systemLog(
  tag: string,
  socketPath?: string,
): (priority: number, messages: readonly string[]) => Command {
  const destination = socketPath === undefined ? [] : ["-u", socketPath];
  let takesPrefixes: boolean | undefined;
  return (priority, messages) => {
    takesPrefixes ??= hasUtilLinuxLogger();
    const prefix = takesPrefixes ? `<${priority}>` : "";
    const how = takesPrefixes
      ? ["--prio-prefix", "--socket-errors=on", `--size=${MESSAGE_BYTES}`]
      : ["-p", `${priority & ~7}.${priority & 7}`];
    // `logger` reads lines, so a line break within a message is written as syslog daemons write it.
    const lines = messages.map((message) => message.replace(/\r\n?|\n/g, "#012"));
    return {
      program: "logger",
      args: [...destination, "-t", tag, ...how],
      input: lines.map((line) => `${prefix}${withoutControls(cutText(line, LINE_CHARACTERS))}\n`).join(""),
    };
  };
}

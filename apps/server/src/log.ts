import { configure, getLogger, type Logger } from "logtiller";

/** The logger of one part of the server. */
export function logger(part: string): Logger {
  return getLogger(`logtiller.${part}`);
}

export function configureLogging(level: string): void {
  configure({
    appenders: { console: { type: "Console" } },
    root: { level, appenders: ["console"] },
  });
}

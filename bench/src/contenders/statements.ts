// Two loggers that discard their lines. The benchmark mutes a statement of one, and times that statement's neighbours.
import { logInBursts, onQuestion, settings } from "../program.ts";
import { messageOf } from "../workload.ts";

export interface StatementSettings {
  library: keyof typeof LIBRARIES;
}

export interface StatementTurn {
  logger: "gated" | "other";
  message: keyof typeof MESSAGES;
  calls: number;
}

const MESSAGES = { seen: () => messageOf(7), new: messageOf, muted: () => "Muted" };

type Log = (message: string) => void;
let written = 0;

async function onPino(call: (log: { info(...parameters: unknown[]): void }, message: string) => void) {
  const root = (await import("pino")).default({}, { write: () => void written++ });
  return (name: string): Log => {
    const log = root.child({ module: name });
    return (message) => call(log, message);
  };
}

const LIBRARIES = {
  async logtiller() {
    const { configure, getLogger, registerAppender } = await import("logtiller");
    registerAppender({ type: "Count", create: () => ({ append: () => void written++ }) });
    configure({ appenders: { out: { type: "Count" } }, root: { level: "INFO", appenders: ["out"] } });
    return (name: string): Log => {
      const log = getLogger(name);
      return (message) => log.info(message);
    };
  },
  pino: () => onPino((log, message) => log.info(message)),
  "pino-format": () =>
    onPino((log, message) => (message === "Muted" ? log.info(message) : log.info("Result: %s", message))),
  async winston() {
    const { createLogger, transports } = (await import("winston")).default;
    const log = (_info: unknown, done: () => void) => {
      written++;
      done();
    };
    const root = createLogger({ transports: [new transports.Console({ log })] });
    return (name: string): Log => {
      const child = root.child({ module: name });
      return (message) => child.info(message);
    };
  },
  async log4js() {
    const log4js = (await import("log4js")).default.configure({
      appenders: { out: { type: { configure: () => () => void written++ } } },
      categories: { default: { appenders: ["out"], level: "info" } },
    });
    return (name: string): Log => {
      const log = log4js.getLogger(name);
      return (message) => log.info(message);
    };
  },
};

const make = await LIBRARIES[settings<StatementSettings>().library]();
const loggers = { gated: make("gated"), other: make("other") };
let next = 0;

onQuestion(async ({ logger, message, calls }: StatementTurn) => {
  const [log, textOf, before, started] = [loggers[logger], MESSAGES[message], written, process.cpuUsage()];
  await logInBursts(calls, () => log(textOf(next++)));
  const { user, system } = process.cpuUsage(started);
  return { microseconds: (user + system) / calls, written: written - before };
});

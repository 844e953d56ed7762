// Two loggers that discard their lines. The benchmark mutes a statement of one, and times that statement's neighbours.
import { logInBursts, onQuestion, settings } from "../program.ts";
import { messageOf } from "../workload.ts";

export interface StatementSettings {
  library: keyof typeof LIBRARIES;
}

export interface StatementTurn {
  logger: "gated" | "other";
  message: keyof typeof ORDERS;
  calls: number;
}

/** The order that a call is about. The muted statement has none. */
const ORDERS = { seen: () => 7, new: (call: number) => call, muted: () => undefined };
const textOf = (order?: number) => (order === undefined ? "Muted" : messageOf(order));

type Log = (order?: number) => void;
let written = 0;

async function onPino(call: (log: { info(...parameters: unknown[]): void }, order?: number) => void) {
  const root = (await import("pino")).default({}, { write: () => void written++ });
  return (name: string): Log => {
    const log = root.child({ module: name });
    return (order) => call(log, order);
  };
}

const LIBRARIES = {
  async logtiller() {
    const { configure, getLogger, registerAppender } = await import("logtiller");
    registerAppender({ type: "Count", create: () => ({ append: () => void written++ }) });
    configure({ appenders: { out: { type: "Count" } }, root: { level: "INFO", appenders: ["out"] } });
    return (name: string): Log => {
      const log = getLogger(name);
      return (order) => log.info(textOf(order));
    };
  },
  pino: () => onPino((log, order) => log.info(textOf(order))),
  "pino-format": () =>
    onPino((log, order) =>
      log.info(order === undefined ? textOf() : "Charged card for order %d through the gateway", order),
    ),
  async winston() {
    const { createLogger, transports } = (await import("winston")).default;
    const log = (_info: unknown, done: () => void) => {
      written++;
      done();
    };
    const root = createLogger({ transports: [new transports.Console({ log })] });
    return (name: string): Log => {
      const child = root.child({ module: name });
      return (order) => child.info(textOf(order));
    };
  },
  async log4js() {
    const log4js = (await import("log4js")).default.configure({
      appenders: { out: { type: { configure: () => () => void written++ } } },
      categories: { default: { appenders: ["out"], level: "info" } },
    });
    return (name: string): Log => {
      const log = log4js.getLogger(name);
      return (order) => log.info(textOf(order));
    };
  },
};

const make = await LIBRARIES[settings<StatementSettings>().library]();
const loggers = { gated: make("gated"), other: make("other") };
let next = 0;

onQuestion(async ({ logger, message, calls }: StatementTurn) => {
  const [log, orderOf, before, started] = [loggers[logger], ORDERS[message], written, process.cpuUsage()];
  await logInBursts(calls, () => log(orderOf(next++)));
  const { user, system } = process.cpuUsage(started);
  return { microseconds: (user + system) / calls, written: written - before };
});
